import * as z from "zod";
import type { Environment } from "../system/environment.ts";
import { type Client, MAX_OUTPUT_TOKENS, type Reply, UNREADABLE } from "./client.ts";
import { baseUrlOf } from "./keys.ts";
import { anthropicUsage } from "./usage.ts";

const replySchema = z.object({
  content: z.array(z.object({ text: z.string().optional() })),
  stop_reason: z.string().nullish(),
  usage: anthropicUsage.optional().catch(undefined),
});

const ENDINGS = new Map<unknown, Reply["ending"]>([
  ["refusal", "refused"],
  ["max_tokens", "truncated"],
  ["model_context_window_exceeded", "truncated"],
]);

export function anthropicClient(apiKey: string, env: Environment): Client {
  const baseURL = baseUrlOf("anthropic", env);
  return async ({ model, system, prompt, schema, signal }) => {
    const { Anthropic } = await import("@anthropic-ai/sdk");
    // An option that is left out would be read from process.env.
    const sdk = new Anthropic({ apiKey, baseURL, authToken: null, maxRetries: 0, logLevel: "off" });
    const response = await sdk.messages.create(
      {
        model,
        system,
        max_tokens: MAX_OUTPUT_TOKENS,
        messages: [{ role: "user", content: prompt }],
        output_config: { format: { type: "json_schema", schema } },
      },
      // Without a timeout of its own, the SDK refuses long answers from some models unless they are streamed.
      { signal, timeout: Anthropic.DEFAULT_TIMEOUT },
    );
    const reply = replySchema.safeParse(response).data;
    if (!reply) return UNREADABLE;
    const text = reply.content.map((block) => block.text ?? "").join("");
    return { ending: ENDINGS.get(reply.stop_reason) ?? "complete", text, tokens: reply.usage };
  };
}
