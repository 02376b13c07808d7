import type * as z from "zod";

/** A refusal, with the status and text that GitHub would give. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: object[],
  ) {
    super(message);
  }
}

export function found<T>(value: T | null | undefined, message = "Not Found"): T {
  if (value === undefined || value === null) throw new ApiError(404, message);
  return value;
}

export function invalid(resource: string, field: string, message: string, code = "custom"): ApiError {
  return new ApiError(422, "Validation Failed", [{ resource, field, code, message }]);
}

export function parse<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value ?? {});
  if (result.success) return result.data;
  const errors = result.error.issues.map(({ path, message }) => ({ field: path.join("."), code: "invalid", message }));
  throw new ApiError(422, "Validation Failed", errors);
}
