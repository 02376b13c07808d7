import * as z from "zod";
import type { AgentEvent } from "./agent.ts";

// What the two native CLIs print, as the events that a run's record keeps.

const textBlock = z.object({ type: z.literal("text"), text: z.string() });
const blockText = z.union([
  z.string(),
  z.array(z.object({ text: z.string().default("") })).transform((parts) => parts.map(({ text }) => text).join("\n")),
]);

const claudeBlock: z.ZodType<AgentEvent> = z.union([
  textBlock.transform(({ text }) => ({ kind: "said" as const, text })),
  z
    .object({ type: z.literal("tool_use"), name: z.literal("Bash"), input: z.object({ command: z.string() }) })
    .transform(({ input }) => ({ kind: "command" as const, text: input.command })),
  z
    .object({ type: z.literal("tool_use"), name: z.string(), input: z.unknown() })
    .transform(({ name, input }) => toolEvent(name, input)),
  z
    .object({ type: z.literal("tool_result"), content: blockText })
    .transform(({ content }) => ({ kind: "output" as const, text: content })),
]);
const claudeMessage = z.object({
  type: z.enum(["assistant", "user"]),
  message: z.object({ content: z.array(z.unknown()) }),
});

/** Each text is on lines of its own, and not escaped, so that a secret in it is still recognised. */
export function toolEvent(name: string, input: unknown): AgentEvent {
  const fields = Object.entries(z.record(z.string(), z.unknown()).catch({}).parse(input));
  const lines = fields.map(([key, value]) => `${key}: ${typeof value === "string" ? value : JSON.stringify(value)}`);
  return { kind: "tool", text: [name, ...lines].join("\n") };
}

export function claudeEvents(line: unknown): AgentEvent[] {
  const printed = claudeMessage.safeParse(line).data;
  const events = (printed?.message.content ?? []).flatMap((block) => claudeBlock.safeParse(block).data ?? []);
  // Claude Code also puts words of its own to the model.
  return events.filter(({ kind }) => kind !== "said" || printed?.type === "assistant");
}

const codexLine = z.object({
  type: z.enum(["item.started", "item.completed"]),
  item: z.looseObject({
    type: z.string(),
    text: z.string().default(""),
    command: z.string().default(""),
    aggregated_output: z.string().default(""),
  }),
});

export function codexEvents(line: unknown): AgentEvent[] {
  const printed = codexLine.safeParse(line).data;
  if (!printed) return [];
  const { type, text, command, aggregated_output: output, id: _id, ...rest } = printed.item;
  const isStart = printed.type === "item.started";
  if (type === "command_execution")
    return [isStart ? { kind: "command", text: command } : { kind: "output", text: output }];
  if (isStart || type === "reasoning") return [];
  return [type === "agent_message" ? { kind: "said", text } : toolEvent(type, rest)];
}
