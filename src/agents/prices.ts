import { type Price, VENDORS } from "../catalog/vendors.ts";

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

/** Clouds wrap a model's name, as in "eu.anthropic.NAME-v1:0" or "NAME@20261001". */
function plainName(model: string): string {
  return model.replace(/^.*anthropic[./]/, "").replace(/(@\w+|(-\d{8})?(-v\d(:\d)?)?)$/, "");
}

export function priceOf(model: string): Record<keyof Tokens, number> {
  const { input, cacheRead, output } = LISTED_MODELS.find(({ name }) => name === plainName(model)) ?? CEILING;
  return { input, cacheRead, cacheWrite: input * CACHE_WRITE_FACTOR, output };
}

export function estimateCost(model: string, tokens: Tokens): number {
  const price = priceOf(model);
  const kinds = ["input", "cacheRead", "cacheWrite", "output"] as const;
  return kinds.reduce((sum, kind) => sum + tokens[kind] * price[kind], 0) / 1e6;
}
