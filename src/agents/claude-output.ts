import * as z from "zod";
import type { AgentOutcome } from "./agent.ts";
import type { Execution } from "./execution.ts";
import { apiFailure, excerpt, type Failure, missingKey } from "./failure.ts";
import { lastMatch, parseJsonLines } from "./json.ts";
import { answered, crash, type Expected, failed, interruption, overBudget, TURN_LIMIT } from "./outcome.ts";
import { estimateCost, type Tokens } from "./prices.ts";
import { anthropicUsage } from "./usage.ts";

const resultEvent = z.object({
  type: z.literal("result"),
  subtype: z.string(),
  is_error: z.boolean(),
  terminal_reason: z.string().nullish(),
  api_error_status: z.number().nullish(),
  result: z.string().nullish(),
  errors: z.array(z.string()).nullish(),
  structured_output: z.unknown().optional(),
  total_cost_usd: z.number().nonnegative().nullish(),
});
const resultWithAnswer = resultEvent.extend({ is_error: z.literal(false), structured_output: z.looseObject({}) });
const keyRejection = z.object({ subtype: z.literal("api_retry"), error_status: z.literal([401, 403]) });
const resultCall = z.object({ name: z.literal("StructuredOutput"), input: z.unknown() });
const assistantEvent = z.object({ type: z.literal("assistant"), message: z.object({ content: z.array(z.unknown()) }) });
const message = z.object({ id: z.string(), model: z.string(), usage: anthropicUsage });
const usageEvent = z.union([
  z.object({ message }),
  z.object({ event: z.object({ message }) }).transform(({ event }) => event),
  z.object({ event: z.object({ usage: anthropicUsage }) }).transform(({ event }) => event),
]);

export function isKeyRejection(event: unknown): boolean {
  return keyRejection.safeParse(event).success;
}

/** Prices the stream as it arrives. Several events describe one reply, and each repeats the counts so far. */
export class ClaudeMeter {
  costUsd = 0;
  private reply: { id: string; model: string; usage: Tokens } | undefined;
  private earlierUsd = 0;

  /** `factor` is what a cloud charges, as a multiple of the list price. */
  constructor(readonly factor = 1) {}

  add(event: unknown): void {
    const seen = usageEvent.safeParse(event).data;
    if (!seen) return;
    if ("message" in seen && seen.message.id !== this.reply?.id) {
      this.earlierUsd = this.costUsd;
      this.reply = seen.message;
    }
    if (!this.reply) return;
    const { usage } = "message" in seen ? seen.message : seen;
    for (const kind of ["input", "cacheRead", "cacheWrite", "output"] as const) {
      this.reply.usage[kind] = Math.max(this.reply.usage[kind], usage[kind]);
    }
    this.costUsd = this.earlierUsd + this.factor * estimateCost(this.reply.model, this.reply.usage);
  }
}

function reportedFailure(result: z.infer<typeof resultEvent>, keyName: string): Failure {
  const text = result.result || result.errors?.join(" ") || result.subtype;
  if (result.subtype === "error_max_turns") {
    return TURN_LIMIT;
  }
  if (result.subtype === "error_max_structured_output_retries") {
    return { cause: "no-result", message: `The agent's result had the wrong shape every time (${excerpt(text)}).` };
  }
  if (text.startsWith("Not logged in")) return missingKey([keyName]);
  if (result.api_error_status || result.terminal_reason === "api_error") {
    return apiFailure({ status: result.api_error_status ?? null, text, keyName });
  }
  return { cause: "crashed", message: `Claude Code failed: ${excerpt(text)}` };
}

/** Neither the exit status nor `subtype` can be trusted: both can say success after a failure. */
export function readClaudeOutput<Result>(
  execution: Execution,
  { resultSchema, budgetUsd, timeoutMs }: Expected<Result>,
  { keyName, meteredUsd, factor = 1 }: { keyName: string; meteredUsd: number; factor?: number },
): AgentOutcome<Result> {
  const events = parseJsonLines(execution.stdout);
  const result = lastMatch(events, resultEvent);
  const listUsd = result?.total_cost_usd ?? null;
  const reportedUsd = listUsd && listUsd * factor;
  // The total of an agent that was stopped can leave out the reply that was under way.
  const isUnderstated = execution.ending !== "exited" && meteredUsd > (reportedUsd ?? 0);
  const costUsd = isUnderstated ? meteredUsd : reportedUsd;

  // A background job that ends after the answer wakes the model again. Whatever comes of that, the answer stands.
  const answer = lastMatch(events, resultWithAnswer);
  // A model that answered was not free, even if its server reported no usage.
  if (answer) return answered(resultSchema, answer.structured_output, costUsd || null);

  const interrupted = interruption(execution, timeoutMs, costUsd);
  if (interrupted) return interrupted;
  const status = lastMatch(events, keyRejection)?.error_status;
  if (execution.ending === "halted" && status) {
    return failed(apiFailure({ status, text: `Status ${status}`, keyName }), costUsd ?? 0);
  }
  if (execution.ending === "halted" || result?.subtype === "error_max_budget_usd") {
    // The reply that crossed the limit is paid for, and it may be the result.
    const lastReply = lastMatch(events, assistantEvent)?.message.content ?? [];
    const call = lastMatch(lastReply, resultCall);
    const outcome = answered(resultSchema, call?.input, costUsd);
    return outcome.ok ? outcome : failed(overBudget(budgetUsd), costUsd);
  }
  if (!result) return failed(crash(execution), null);
  if (result.is_error) return failed(reportedFailure(result, keyName), costUsd);
  return answered(resultSchema, undefined, costUsd || null);
}
