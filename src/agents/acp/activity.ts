import * as z from "zod";
import type { AgentEvent } from "../agent.ts";
import { toolEvent } from "../events.ts";

const text = z.object({ text: z.string() });
const messageChunk = z.object({
  sessionUpdate: z.literal("agent_message_chunk"),
  content: text,
  /** Gemini starts a message again when its stream broke. */
  _meta: z.object({ reset: z.boolean().optional() }).nullish(),
});
const toolUpdate = z.object({
  sessionUpdate: z.enum(["tool_call", "tool_call_update"]),
  toolCallId: z.string(),
  kind: z.string().nullish(),
  title: z.string().nullish(),
  status: z.string().nullish(),
  rawInput: z.record(z.string(), z.unknown()).nullish().catch(undefined),
  rawOutput: z.object({ message: z.string() }).nullish().catch(undefined),
  content: z.array(z.unknown()).nullish(),
});
const toolText = z.union([
  z.object({ content: text }).transform(({ content }) => content.text),
  z.object({ newText: z.string() }).transform(({ newText }) => newText),
]);

type ToolCall = z.infer<typeof toolUpdate>;

const LONGEST_MESSAGE = 4_000_000;

function eventsOf({ kind, title, rawInput, rawOutput, content }: ToolCall): AgentEvent[] {
  const name = title ?? kind ?? "A tool";
  const command = z.string().catch(name).parse(rawInput?.command);
  const output = (content ?? []).flatMap((part) => toolText.safeParse(part).data ?? []).join("\n");
  return [
    kind === "execute" ? { kind: "command", text: command } : toolEvent(name, rawInput),
    { kind: "output", text: output || (rawOutput?.message ?? "") },
  ];
}

/** Joins a session's updates into whole messages and tool calls. */
export class Activity {
  toolCalls = 0;
  /** The last piece of a message. A CLI's own report of an error is one piece. */
  lastChunk = "";
  private message = "";
  private readonly running = new Map<string, ToolCall>();

  constructor(
    private readonly onEvent: (event: AgentEvent) => void,
    private readonly notice?: RegExp,
  ) {}

  add(update: unknown): void {
    const chunk = messageChunk.safeParse(update).data;
    if (chunk) this.message = ((chunk._meta?.reset ? "" : this.message) + chunk.content.text).slice(-LONGEST_MESSAGE);
    if (chunk?.content.text === this.message && this.notice?.test(this.message)) this.takeMessage();
    this.lastChunk = chunk?.content.text ?? this.lastChunk;
    const news = toolUpdate.safeParse(update).data;
    if (!news) return;
    if (news.sessionUpdate === "tool_call") {
      this.toolCalls++;
      this.takeMessage();
    }
    const given = Object.fromEntries(Object.entries(news).filter(([, value]) => value !== undefined && value !== null));
    const call = { ...news, ...this.running.get(news.toolCallId), ...given };
    this.running.set(call.toolCallId, call);
    if (call.status === "completed" || call.status === "failed") this.endCall(call);
  }

  /** What the agent has said since it last called a tool. */
  takeMessage(): string {
    const said = this.message;
    this.message = "";
    if (said) this.onEvent({ kind: "said", text: said });
    return said;
  }

  /** Hands on what was under way when the agent ended. */
  end(): void {
    for (const call of this.running.values()) this.endCall(call);
    this.takeMessage();
  }

  private endCall(call: ToolCall): void {
    this.running.delete(call.toolCallId);
    for (const event of eventsOf(call)) this.onEvent(event);
  }
}
