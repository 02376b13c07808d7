import * as z from "zod";
import type { Cloud } from "../catalog/clouds.ts";
import type { Environment } from "../system/environment.ts";
import { routeOf } from "./anthropic-routes.ts";
import { type Client, MAX_OUTPUT_TOKENS, type Reply, UNREADABLE, withSchemaInWords } from "./client.ts";
import type { Key } from "./keys.ts";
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

export function anthropicClient(key: Key, env: Environment, cloud?: Cloud): Client {
  return async ({ model, system, prompt, schema, signal }) => {
    const { Anthropic } = await import("@anthropic-ai/sdk");
    const { path, fields, ...address } = await routeOf(cloud, { key, model, env, signal });
    // An option that is left out would be read from process.env.
    const sdk = new Anthropic({ apiKey: null, authToken: null, ...address, maxRetries: 0, logLevel: "off" });
    const messages = [{ role: "user", content: prompt }];
    const ask = (instructions: object): Promise<unknown> =>
      sdk.post(path, { body: { ...fields, max_tokens: MAX_OUTPUT_TOKENS, messages, ...instructions }, signal });
    const response = await ask({ system, output_config: { format: { type: "json_schema", schema } } }).catch(
      (error: unknown) => {
        const cannotEnforce =
          error instanceof Anthropic.BadRequestError && /output_config|structured.output/i.test(error.message);
        if (!cannotEnforce) throw error;
        return ask({ system: withSchemaInWords(system, schema) });
      },
    );
    const reply = replySchema.safeParse(response).data;
    if (!reply) return UNREADABLE;
    const text = reply.content.map((block) => block.text ?? "").join("");
    return { ending: ENDINGS.get(reply.stop_reason) ?? "complete", text, tokens: reply.usage };
  };
}
