import * as z from "zod";
import type { Tokens } from "./prices.ts";

const count = z.number().nonnegative();
const optionalCount = count.nullish().transform((value) => value ?? 0);

/** OpenAI's input total includes the cached tokens, whereas Anthropic's leaves them out. */
function fromInputTotal(total: number, cacheRead: number, cacheWrite: number, output: number): Tokens {
  return { input: Math.max(0, total - cacheRead - cacheWrite), cacheRead, cacheWrite, output };
}

export const anthropicUsage: z.ZodType<Tokens> = z
  .object({
    input_tokens: optionalCount,
    cache_read_input_tokens: optionalCount,
    cache_creation_input_tokens: optionalCount,
    output_tokens: count,
  })
  .transform((usage) => ({
    input: usage.input_tokens,
    cacheRead: usage.cache_read_input_tokens,
    cacheWrite: usage.cache_creation_input_tokens,
    output: usage.output_tokens,
  }));

export const codexUsage: z.ZodType<Tokens> = z
  .object({
    input_tokens: count,
    cached_input_tokens: optionalCount,
    cache_write_input_tokens: optionalCount,
    output_tokens: count,
  })
  .transform((usage) =>
    fromInputTotal(usage.input_tokens, usage.cached_input_tokens, usage.cache_write_input_tokens, usage.output_tokens),
  );

export const chatUsage: z.ZodType<Tokens> = z
  .object({
    prompt_tokens: count,
    prompt_tokens_details: z.object({ cached_tokens: optionalCount, cache_write_tokens: optionalCount }).nullish(),
    completion_tokens: count,
  })
  .transform(({ prompt_tokens, prompt_tokens_details: details, completion_tokens }) =>
    fromInputTotal(prompt_tokens, details?.cached_tokens ?? 0, details?.cache_write_tokens ?? 0, completion_tokens),
  );

/** As Copilot and Gemini count: the input includes what was cached, and the output leaves thoughts out. */
export const acpUsage: z.ZodType<Tokens> = z
  .object({
    inputTokens: count,
    cachedReadTokens: optionalCount,
    cachedWriteTokens: optionalCount,
    outputTokens: count,
    thoughtTokens: optionalCount,
  })
  .transform(({ inputTokens, cachedReadTokens, cachedWriteTokens, outputTokens, thoughtTokens }) =>
    fromInputTotal(inputTokens, cachedReadTokens, cachedWriteTokens, outputTokens + thoughtTokens),
  );
