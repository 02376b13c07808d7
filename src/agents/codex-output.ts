import * as z from "zod";
import type { AgentOutcome } from "./agent.ts";
import type { Execution } from "./execution.ts";
import { apiFailure, type Failure, missingKey } from "./failure.ts";
import { lastMatch, parseJsonLines, parseModelJson } from "./json.ts";
import { answered, crash, type Expected, failed, interruption, overBudget } from "./outcome.ts";
import { estimateCost } from "./prices.ts";
import { codexUsage } from "./usage.ts";

const turnCompleted = z.object({ type: z.literal("turn.completed"), usage: codexUsage.optional().catch(undefined) });
const turnFailed = z.object({ type: z.literal("turn.failed"), error: z.object({ message: z.string() }) });
const agentMessage = z.object({ item: z.object({ type: z.literal("agent_message"), text: z.string() }) });
const modelActivity = z.object({ item: z.object({ type: z.string().refine((type) => type !== "error") }) });

/** Codex names most statuses, but prints only the reply's body for a 400 and only its message for an unknown model. */
function statusIn(text: string): number | null {
  const named = /status:? (\d{3})\b/.exec(text)?.[1];
  if (named) return Number(named);
  if (text.startsWith("{")) return 400;
  return /does not exist|not found/.test(text) ? 404 : null;
}

function reportedFailure(text: string, keyName: string): Failure {
  if (text.startsWith("Missing environment variable")) return missingKey([keyName]);
  return apiFailure({ status: statusIn(text), text, keyName });
}

/** Codex does not check its answer against the schema, and prints `error` events when all goes well too. */
export function readCodexOutput<Result>(
  execution: Execution,
  { resultSchema, budgetUsd, timeoutMs }: Expected<Result>,
  { keyName, model, meteredUsd }: { keyName: string; model: string; meteredUsd: number },
): AgentOutcome<Result> {
  const events = parseJsonLines(execution.stdout);
  const completed = lastMatch(events, turnCompleted);
  const reportedUsd = completed?.usage ? estimateCost(model, completed.usage) : 0;
  // A server that reports no usage makes Codex count zero tokens, which is not a cost of zero.
  const costUsd = Math.max(reportedUsd, meteredUsd) || null;

  const interrupted = interruption(execution, timeoutMs, costUsd);
  if (interrupted) return interrupted;
  const lastMessage = lastMatch(events, agentMessage)?.item.text ?? "";
  if (completed) return answered(resultSchema, parseModelJson(lastMessage), costUsd);
  if (execution.ending === "halted") return failed(overBudget(budgetUsd), costUsd);
  const failure = lastMatch(events, turnFailed);
  if (!failure) return failed(crash(execution), null);
  const modelAnswered = lastMatch(events, modelActivity) !== undefined;
  return failed(reportedFailure(failure.error.message, keyName), costUsd ?? (modelAnswered ? null : 0));
}
