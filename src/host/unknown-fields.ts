import type * as z from "zod";

function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" && value !== null;
}

function copyMissingFields(from: unknown, to: unknown): void {
  if (!isObject(from) || !isObject(to) || from === to) return;
  for (const [name, value] of Object.entries(from)) {
    if (Object.hasOwn(to, name)) copyMissingFields(value, to[name]);
    else if (!Array.isArray(to) && !(name in to)) to[name] = value;
  }
}

/** Parses what a later release may have written. Fields that the schema does not know ride along, at any depth. */
export function parseKeepingUnknownFields<T>(schema: z.ZodType<T>, json: unknown): z.ZodSafeParseResult<T> {
  let parsed = schema.safeParse(json);
  if (parsed.error) {
    // The schemas that people's documents share with the state refuse unknown fields.
    const known = structuredClone(json);
    for (const issue of parsed.error.issues.filter((found) => found.code === "unrecognized_keys")) {
      const owner = issue.path.reduce((value, name) => (isObject(value) ? value[name] : undefined), known);
      for (const name of issue.keys) if (isObject(owner)) delete owner[name];
    }
    parsed = schema.safeParse(known);
  }
  copyMissingFields(json, parsed.data);
  return parsed;
}
