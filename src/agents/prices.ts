import { type Price, VENDORS } from "./vendors.ts";

/** Token counts that do not overlap: `input` leaves out what was read from or written to the cache. */
export interface Tokens {
  input: number;
  cacheRead: number;
  cacheWrite: number;
  output: number;
}

const LISTED_MODELS = Object.values(VENDORS).flatMap(({ models }) => Object.values(models));

/** Not a list price. It is set above every listed model so that a budget stops an unlisted model early rather than late. */
const CEILING: Price = { input: 10, cacheRead: 1, output: 50 };
const CACHE_WRITE_FACTOR = 1.25;

export function estimateCost(model: string, tokens: Tokens): number {
  const { input, cacheRead, output } = LISTED_MODELS.find(({ name }) => name === model) ?? CEILING;
  const inputTokens = tokens.input + tokens.cacheWrite * CACHE_WRITE_FACTOR;
  return (inputTokens * input + tokens.cacheRead * cacheRead + tokens.output * output) / 1e6;
}
