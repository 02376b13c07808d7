import type { FailureCause } from "./agent.ts";

export interface Failure {
  cause: FailureCause;
  message: string;
}

const LONGEST_DETAIL = 300;

/** Another program's words, on one bounded line. */
export function excerpt(text: string, keep: "start" | "end" = "start"): string {
  const line = text.replace(/\s+/g, " ").trim();
  if (line.length <= LONGEST_DETAIL) return line;
  return keep === "start" ? `${line.slice(0, LONGEST_DETAIL)}…` : `…${line.slice(-LONGEST_DETAIL)}`;
}

export function missingKey(names: string[]): Failure {
  const advice = `Set ${names.join(" or ")}: as an Actions secret of the repository, or in the environment of a local run.`;
  return { cause: "credentials", message: `There is no model key. ${advice}` };
}

export interface ApiError {
  /** Null when no reply arrived, or when a CLI gives only words. */
  status: number | null;
  text: string;
  keyName: string;
}

const NO_CREDIT = /insufficient_quota|quota exceeded|credit balance|usage limit|spend limit/i;
const TOO_LONG = /prompt is too long|context[ _](window|length)/i;

/** The one reading of a model provider's error, whichever CLI or client met it. */
export function apiFailure({ status, text, keyName }: ApiError): Failure {
  const failure = (cause: FailureCause, advice: string): Failure => ({
    cause,
    message: `${advice} (${excerpt(text)})`,
  });
  // The provider's own words are left out here, because they can quote a part of the key.
  if (status === 401) {
    return { cause: "credentials", message: `The model provider rejected ${keyName}. Set that secret to a valid key.` };
  }
  if (status === 402 || NO_CREDIT.test(text)) {
    return failure("quota", `The account behind ${keyName} is out of credit. Add credit or raise its limit.`);
  }
  if (status === 403) return failure("credentials", `${keyName} lacks permission. Check what that key may use.`);
  if (status === 429) return failure("quota", `${keyName} has reached its rate limit. Try again later.`);
  if (status === 413 || TOO_LONG.test(text)) return failure("crashed", "The work does not fit the model's context.");
  if (status !== null && status >= 400 && status < 500 && status !== 408) {
    return failure("unavailable", "The model provider refused the request. Check the model's name and the base URL.");
  }
  return failure("unavailable", "The model provider is down, overloaded or out of reach. Try again later.");
}
