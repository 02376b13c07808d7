import { apiFailure, excerpt, type Failure } from "../failure.ts";
import { TURN_LIMIT } from "../outcome.ts";

/** The protocol's own code for an agent that nobody has signed in. */
const AUTH_REQUIRED = -32000;

/** Agents pass a provider's error on in words, with or without its status. */
const WORDS: [RegExp, number][] = [
  [
    /api.key (is )?(not valid|invalid)|(invalid|incorrect) (x-)?api.key|authentication (failed|required)|unauthenticated/i,
    401,
  ],
  [/quota|credit balance|usage limit/i, 402],
  [/rate.limit|too many requests/i, 429],
  [/model\b.*(not found|not exist|not available|not supported)/i, 404],
  [/prompt is too long|context[ _](window|length)/i, 413],
  [
    /overloaded|server error|unavailable|fetch failed|(cannot|could not|unable to) connect|ECONN|ENOTFOUND|ETIMEDOUT/i,
    503,
  ],
];

function statusOf(code: number, text: string): number | undefined {
  if (code === AUTH_REQUIRED) return 401;
  const named = Number(/\b(?:status(?:Code)?|HTTP|Error)\W{1,3}([45]\d\d)\b/i.exec(text)?.[1]) || undefined;
  const status = code >= 400 && code < 600 ? code : named;
  // Google answers a wrong key with a 400, and Gemini calls any error that it cannot place a 500.
  return status && status !== 400 && status !== 500
    ? status
    : (WORDS.find(([words]) => words.test(text))?.[1] ?? status);
}

/** An error that an agent answered with. `text` must hold no secret. */
export function acpFailure(code: number, text: string, keyName: string): Failure {
  const status = statusOf(code, text);
  return status
    ? apiFailure({ status, text, keyName })
    : { cause: "crashed", message: `The agent failed: ${excerpt(text)}` };
}

/** The reasons for which a turn ends early. */
export const STOP_REASONS = new Map<unknown, Failure>([
  ["max_turn_requests", TURN_LIMIT],
  ["max_tokens", { cause: "crashed", message: "The work does not fit the model's context." }],
  ["refusal", { cause: "no-result", message: "The model declined to go on." }],
]);
