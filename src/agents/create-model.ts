import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import type { Cloud } from "../catalog/clouds.ts";
import type { AgentConfig } from "../catalog/roles.ts";
import type { Environment } from "../system/environment.ts";
import { messageOf } from "../system/errors.ts";
import { anthropicClient } from "./anthropic-client.ts";
import type { Client, Question, Reply } from "./client.ts";
import { cloudModel, priceFactor } from "./cloud-models.ts";
import { apiFailure, excerpt } from "./failure.ts";
import { parseModelJson } from "./json.ts";
import { baseUrlOf, hideKeys, type Key } from "./keys.ts";
import type { Model, ModelOutcome } from "./model.ts";
import { type InterviewVendor, modelKey } from "./model-key.ts";
import { openAiClient } from "./openai-client.ts";
import { estimateCost, type Tokens } from "./prices.ts";
import { chooseModel } from "./profiles.ts";
import { checkAnswer, strictSchemaOf } from "./schema.ts";

const CLIENTS: Record<InterviewVendor, (key: Key, env: Environment, cloud?: Cloud) => Client> = {
  anthropic: anthropicClient,
  openai: (key, env) => openAiClient(key.value, baseUrlOf("openai", env)),
  google: (key, env) => openAiClient(key.value, `${baseUrlOf("google", env).replace(/\/$/, "")}/v1beta/openai`),
};

const RETRY_PAUSES_MS = [300, 1200];

const PROBLEMS: Record<Exclude<Reply["ending"], "complete">, string> = {
  refused: "The model declined to answer.",
  truncated: "The model's answer was cut off.",
  unreadable: "The model provider's reply was unreadable. Check the base URL.",
};

/** OpenAI reports an empty account as a rate limit. It is read as a 402, since waiting cannot help. */
const httpError = z
  .object({
    status: z.number(),
    code: z.unknown().optional(),
    headers: z.instanceof(Headers).optional().catch(undefined),
  })
  .transform(({ status, code, headers }) => ({ status: code === "insufficient_quota" ? 402 : status, headers }));

/** The SDKs' own retries would wait for Retry-After past the caller's time limit. */
async function askWithRetries(client: Client, question: Question, deadline: number): Promise<Reply> {
  for (const shortestPause of RETRY_PAUSES_MS) {
    try {
      return await client(question);
    } catch (error) {
      const reply = httpError.safeParse(error).data;
      const isTemporary = !reply || reply.status >= 500 || [408, 429].includes(reply.status);
      const retryAfterSeconds = Number(reply?.headers?.get("retry-after")) || 0;
      const pause = Math.max(shortestPause, retryAfterSeconds * 1000);
      if (!isTemporary || Date.now() + pause >= deadline) throw error;
      await sleep(pause);
    }
  }
  return client(question);
}

function readReply<Answer>(
  reply: Reply,
  schema: z.ZodType<Answer>,
  priceOf: (tokens: Tokens) => number,
): ModelOutcome<Answer> {
  const costUsd = (reply.tokens && priceOf(reply.tokens)) || null;
  if (reply.ending !== "complete") return { ok: false, message: PROBLEMS[reply.ending], costUsd };
  const answer = parseModelJson(reply.text);
  if (answer === undefined) return { ok: false, message: "The model's answer was not JSON.", costUsd };
  const checked = checkAnswer(schema, answer);
  if (checked.ok) return { ok: true, answer: checked.value, costUsd };
  return { ok: false, message: `The model's answer has the wrong shape (${excerpt(checked.problem)}).`, costUsd };
}

/** The interview's model, or null when no key is set. */
export function createModel(config: AgentConfig, env: Environment): Model | null {
  const key = modelKey(config, env);
  if (!key) return null;
  const client = CLIENTS[key.vendor](key, env, config.cloud);
  const model = cloudModel(config.cloud, chooseModel(config, key.vendor, "interview"), env);
  const priceOf = (tokens: Tokens): number => estimateCost(model, tokens) * priceFactor(config.cloud, model, env);
  return async ({ system, prompt, schema, timeoutMs }) => {
    const signal = AbortSignal.timeout(Math.max(0, Math.ceil(timeoutMs)));
    const question = { model, system, prompt, schema: strictSchemaOf(schema), signal };
    try {
      const reply = await askWithRetries(client, question, Date.now() + timeoutMs);
      return readReply({ ...reply, text: hideKeys(reply.text, env) }, schema, priceOf);
    } catch (error) {
      if (signal.aborted) {
        return { ok: false, message: `The model did not answer in ${Math.ceil(timeoutMs / 1000)} s.`, costUsd: null };
      }
      const status = httpError.safeParse(error).data?.status ?? null;
      const text = hideKeys(messageOf(error), env);
      const { message } = apiFailure({ status, text, keyName: key.name });
      // An error reply is not billed, but a connection that broke may have been.
      return { ok: false, message, costUsd: status !== null || neverConnected(error) ? 0 : null };
    }
  };
}

function neverConnected(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const code = "code" in error ? String(error.code) : "";
  return ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"].includes(code) || neverConnected(error.cause);
}
