import * as z from "zod";
import type { AgentOutcome, AgentRequest } from "../agent.ts";
import type { Failure } from "../failure.ts";
import { finalJson } from "../json.ts";
import { answered, failed, overBudget } from "../outcome.ts";
import { jsonSchemaOf } from "../schema.ts";
import type { Activity } from "./activity.ts";
import type { Connection } from "./connection.ts";
import { STOP_REASONS } from "./failure.ts";
import type { AcpMeter } from "./meter.ts";

const PROTOCOL_VERSION = 1;

const greeting = z.object({ protocolVersion: z.literal(PROTOCOL_VERSION) });
const newSession = z.object({
  sessionId: z.string(),
  configOptions: z.array(z.object({ id: z.string(), category: z.string().nullish() })).catch([]),
});
const promptReply = z.object({ stopReason: z.string() });

const NOT_ACP: Failure = {
  cause: "not-installed",
  message: `The agent does not speak version ${PROTOCOL_VERSION} of the Agent Client Protocol. Correct \`agent\` in the config.`,
};

export interface Conversation {
  connection: Connection;
  activity: Activity;
  meter: AcpMeter;
  /** Chosen through the protocol, if the agent offers a choice. */
  model: string | undefined;
  /** For `authenticate`. */
  login: object | undefined;
  mask: (text: string) => string;
  /** For an agent that reports a failure as if the model had said it. */
  failureIn: (lastChunk: string) => Failure | undefined;
  /** Called before the first prompt. Until then nothing is paid for. */
  onReady: () => void;
}

/** The protocol has no schema for results, so the prompt asks for one. */
function withResultShape({ prompt, resultSchema }: AgentRequest<unknown>): string {
  const schema = JSON.stringify(jsonSchemaOf(resultSchema));
  return `${prompt}\n\nYour last message is your result. It must be one JSON object that fits this JSON Schema, and nothing else:\n${schema}\n`;
}

async function openSession({ connection, model, login }: Conversation, cwd: string): Promise<string | undefined> {
  const hello = { protocolVersion: PROTOCOL_VERSION, clientCapabilities: {} };
  if (!greeting.safeParse(await connection.request("initialize", hello)).success) return undefined;
  if (login) await connection.request("authenticate", login);
  const session = newSession.safeParse(await connection.request("session/new", { cwd, mcpServers: [] })).data;
  const configId = session?.configOptions.find(({ category }) => category === "model")?.id;
  if (model && configId)
    await connection.request("session/set_config_option", { sessionId: session?.sessionId, configId, value: model });
  return session?.sessionId;
}

/** One session from start to result. The cost is left to the caller. Rejects when the agent answers with an error. */
export async function converse<Result>(
  request: AgentRequest<Result>,
  conversation: Conversation,
): Promise<AgentOutcome<Result>> {
  const { connection, activity, meter, mask, failureIn } = conversation;
  const sessionId = await openSession(conversation, request.cwd);
  if (sessionId === undefined) return failed(NOT_ACP, null);
  conversation.onReady();

  async function ask(text: string, mayAskAgain: boolean): Promise<AgentOutcome<Result>> {
    meter.startPrompt();
    const reply = await connection.request("session/prompt", { sessionId, prompt: [{ type: "text", text }] });
    meter.addReply(reply);
    const message = mask(activity.takeMessage());
    const outcome = answered(request.resultSchema, finalJson(message), null);
    const reported = failureIn(mask(activity.lastChunk));
    if (reported) return failed(reported, null);
    if (outcome.ok) return outcome;
    if (meter.leastUsd >= request.budgetUsd) return failed(overBudget(request.budgetUsd), null);
    const stopped = STOP_REASONS.get(promptReply.safeParse(reply).data?.stopReason);
    if (stopped) return failed(stopped, null);
    // One more reply costs less than a fresh agent.
    return mayAskAgain ? ask(`${outcome.message} Reply now with only the JSON object.`, false) : outcome;
  }
  return ask(withResultShape(request), true);
}
