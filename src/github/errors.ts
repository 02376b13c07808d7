import * as z from "zod";
import { messageOf } from "../system/errors.ts";

const httpErrorSchema = z.object({
  status: z.number(),
  message: z.string(),
  response: z.object({ headers: z.record(z.string(), z.unknown()) }).optional(),
});

/** An answer from GitHub that asking again cannot change. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const graphqlErrorsSchema = z.object({
  errors: z.array(z.object({ type: z.string().optional(), message: z.string() })),
  data: z.record(z.string(), z.unknown()).nullish(),
});
const LIMIT_MESSAGE = /secondary rate limit|submitted too quickly/i;
const PASSING_TYPES = ["INTERNAL", "SERVICE_UNAVAILABLE", "TIMEOUT"];
const PASSING_MESSAGE = /something went wrong|timed ?out|timeout|in time/i;

interface Answer {
  status: number;
  headers: Record<string, unknown>;
  data: unknown;
}

/** A failure that came with status 200, as an error with the status that it deserves. Null for a sound answer. */
export function hiddenFailure(response: Answer, isGraphql: boolean): Error | null {
  const failure = (status: number, message: string): Error => Object.assign(new Error(message), { status, response });
  // Octokit gives the text of a body that it cannot parse, and no text for one that was cut off.
  const isJson = String(response.headers["content-type"]).startsWith("application/json");
  if (response.status === 200 && isJson && typeof response.data === "string")
    return failure(502, "GitHub's answer was cut off.");
  const { errors = [], data } = (isGraphql && graphqlErrorsSchema.safeParse(response.data).data) || {};
  const limited = errors.find(({ type, message }) => type?.startsWith("RATE_LIMIT") || LIMIT_MESSAGE.test(message));
  // Some writes of a bundle may have gone through before the limit, and then it cannot simply be sent again.
  const isPartlyDone = Object.values(data ?? {}).some(Boolean);
  if (limited) return failure(isPartlyDone ? 502 : 429, limited.message);
  const passing = errors.find(({ type, message }) =>
    type ? PASSING_TYPES.includes(type) : PASSING_MESSAGE.test(message),
  );
  return passing ? failure(502, passing.message) : null;
}

export function statusOf(error: unknown): number | null {
  return httpErrorSchema.safeParse(error).data?.status ?? null;
}

/** How long GitHub asks us to wait, or null when the error is not a rate limit. */
export function rateLimitWaitMs(error: unknown, now: number): number | null {
  const parsed = httpErrorSchema.safeParse(error).data;
  if (parsed?.status !== 403 && parsed?.status !== 429) return null;
  const headers = parsed.response?.headers ?? {};
  if (headers["retry-after"] !== undefined) return Number(headers["retry-after"]) * 1000;
  if (String(headers["x-ratelimit-remaining"]) === "0")
    return Math.max(0, Number(headers["x-ratelimit-reset"]) * 1000 - now);
  return parsed.status === 429 || /rate limit/i.test(parsed.message) ? 60_000 : null;
}

export function asRefusal(error: unknown): Refusal | null {
  if (error instanceof Refusal) return error;
  const status = statusOf(error) ?? 0;
  const isFinal =
    status >= 400 && status < 500 && status !== 401 && status !== 408 && rateLimitWaitMs(error, 0) === null;
  return isFinal ? new Refusal(status, messageOf(error).replace(/ - https?:\S+$/, "")) : null;
}

/** Gives null for the statuses that are an expected answer, such as 404 for "there is none". */
export async function unless<T>(statuses: number[], request: Promise<T>): Promise<T | null> {
  try {
    return await request;
  } catch (error) {
    if (statuses.includes(statusOf(error) ?? 0)) return null;
    throw error;
  }
}
