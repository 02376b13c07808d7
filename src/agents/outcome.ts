import type * as z from "zod";
import type { AgentOutcome, AgentRequest } from "./agent.ts";
import type { Execution } from "./execution.ts";
import { excerpt, type Failure } from "./failure.ts";
import { checkAnswer } from "./schema.ts";

export type Expected<Result> = Pick<AgentRequest<Result>, "resultSchema" | "budgetUsd" | "timeoutMs">;

export const CANCELLED: Failure = { cause: "cancelled", message: "The agent's run was cancelled." };

export const TURN_LIMIT: Failure = {
  cause: "turns",
  message: "The agent reached its limit of turns without finishing.",
};

export function failed(failure: Failure, costUsd: number | null): AgentOutcome<never> {
  return { ok: false, ...failure, costUsd };
}

export function overBudget(budgetUsd: number): Failure {
  return { cause: "budget", message: `The agent used up the $${budgetUsd.toFixed(2)} that this run may spend.` };
}

/** The outcome of a process that did not run to its own end. Whatever it printed on the way out is beside the point. */
export function interruption(
  execution: Execution,
  timeoutMs: number,
  costUsd: number | null,
): AgentOutcome<never> | undefined {
  if (execution.ending === "cancelled") return failed(CANCELLED, costUsd);
  if (execution.ending === "timed-out") {
    const limit =
      timeoutMs < 120_000 ? `${Math.ceil(timeoutMs / 1000)} s` : `${Math.round(timeoutMs / 60_000)} minutes`;
    const message = `The agent was stopped after ${limit}. See timeouts.agent_minutes.`;
    return failed({ cause: "timeout", message }, costUsd);
  }
  if (execution.ending === "not-started") {
    const advice = "Install it on the runner, or correct `agent` in the config.";
    const message = `The agent could not start (${excerpt(execution.output)}). ${advice}`;
    return failed({ cause: "not-installed", message }, 0);
  }
  return undefined;
}

export function crash(execution: Execution): Failure {
  const ending = execution.exitCode === null ? "was killed" : `exited with status ${execution.exitCode}`;
  return { cause: "crashed", message: `The agent ${ending}. ${excerpt(execution.output, "end")}`.trim() };
}

export function answered<Result>(
  schema: z.ZodType<Result>,
  answer: unknown,
  costUsd: number | null,
): AgentOutcome<Result> {
  if (answer === undefined) {
    return failed({ cause: "no-result", message: "The agent ended without giving its result as JSON." }, costUsd);
  }
  const checked = checkAnswer(schema, answer);
  if (checked.ok) return { ok: true, result: checked.value, costUsd };
  const message = `The agent's result has the wrong shape (${excerpt(checked.problem)}).`;
  return failed({ cause: "no-result", message }, costUsd);
}
