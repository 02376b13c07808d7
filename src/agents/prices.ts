/** Token counts that do not overlap: `input` leaves out what was read from or written to the cache. */
export interface Tokens {
  input: number;
  cacheRead: number;
  cacheWrite: number;
  output: number;
}

type Price = [input: number, cacheRead: number, output: number];

/** Standard list prices in dollars per million tokens, as of December 2026. */
const PRICES = new Map<string, Price>([
  ["claude-fable-5-2", [8, 0.2, 40]],
  ["claude-opus-5-5", [4, 0.2, 20]],
  ["claude-sonnet-5-5", [2, 0.1, 10]],
  ["claude-haiku-5-5", [0.1, 0.01, 0.5]],
  ["gpt-6.3-astra", [8, 0.4, 40]],
  ["gpt-6.2-sol", [2, 0.1, 10]],
  ["gpt-6.1-terra", [1, 0.05, 5]],
  ["gpt-6-luna", [0.1, 0.01, 0.5]],
]);

/** Not a list price. It is set above every row so that a budget stops an unlisted model early rather than late. */
const CEILING: Price = [10, 1, 50];
const CACHE_WRITE_FACTOR = 1.25;

export function estimateCost(model: string, tokens: Tokens): number {
  const [input, cacheRead, output] = PRICES.get(model) ?? CEILING;
  const inputTokens = tokens.input + tokens.cacheWrite * CACHE_WRITE_FACTOR;
  return (inputTokens * input + tokens.cacheRead * cacheRead + tokens.output * output) / 1e6;
}
