import * as z from "zod";
import { type Client, MAX_OUTPUT_TOKENS, type Reply, UNREADABLE, withSchemaInWords } from "./client.ts";
import { chatUsage } from "./usage.ts";

const replySchema = z.object({
  choices: z.array(
    z.object({
      message: z.object({ content: z.string().nullish(), refusal: z.string().nullish() }),
      finish_reason: z.string().nullish(),
    }),
  ),
  usage: chatUsage.optional().catch(undefined),
});

const ENDINGS = new Map<unknown, Reply["ending"]>([
  ["content_filter", "refused"],
  ["length", "truncated"],
]);

/** Uses Chat Completions, the endpoint that compatible servers have in common. */
export function openAiClient(apiKey: string, baseURL: string): Client {
  return async ({ model, system, prompt, schema, signal }) => {
    const { OpenAI } = await import("openai");
    // An option that is left out would be read from process.env.
    const unused = { adminAPIKey: null, organization: null, project: null };
    const sdk = new OpenAI({ apiKey, baseURL, ...unused, maxRetries: 0, logLevel: "off" });
    const ask = (instructions: string, enforced: boolean): Promise<unknown> =>
      sdk.chat.completions.create(
        {
          model,
          max_completion_tokens: MAX_OUTPUT_TOKENS,
          messages: [
            { role: "system", content: instructions },
            { role: "user", content: prompt },
          ],
          ...(enforced && {
            response_format: { type: "json_schema", json_schema: { name: "answer", strict: true, schema } },
          }),
        },
        { signal },
      );
    const response = await ask(system, true).catch((error: unknown) => {
      const cannotEnforce =
        error instanceof OpenAI.BadRequestError && /response_format|json_schema/.test(error.message);
      if (!cannotEnforce) throw error;
      return ask(withSchemaInWords(system, schema), false);
    });
    const reply = replySchema.safeParse(response).data;
    const choice = reply?.choices[0];
    if (!reply || !choice) return UNREADABLE;
    const ending = choice.message.refusal ? "refused" : (ENDINGS.get(choice.finish_reason) ?? "complete");
    return { ending, text: choice.message.content ?? "", tokens: reply.usage };
  };
}
