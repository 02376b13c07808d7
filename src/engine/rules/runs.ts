import { keepDeferred } from "../backlog.ts";
import { addDollars } from "../budget.ts";
import type { FinishedRun } from "../facts.ts";
import { finishConfirmation, finishRecheck } from "../finish/checks.ts";
import { finishPlanning, finishRefining, finishResearch } from "../finish/documents.ts";
import { finishVerification } from "../finish/feature.ts";
import { finishRehearsal } from "../finish/rehearsal.ts";
import { finishTask } from "../finish/task.ts";

import { finishTrial } from "../finish/trial.ts";

import { finishAnswer } from "../review/questions.ts";

import { findTask, type Run } from "../state.ts";
import type { Turn } from "../turn.ts";

/** GitHub lists a dispatched run within seconds. One that is still missing after this never started. */
const MISSING_AFTER_MS = 10 * 60_000;

const finishers: Record<Run["kind"], (turn: Turn, run: Run, finished: FinishedRun) => void> = {
  plan: finishPlanning,
  refine: finishRefining,
  research: finishResearch,
  task: finishTask,
  recheck: finishRecheck,
  confirm: finishConfirmation,
  feature: finishVerification,
  rehearsal: finishRehearsal,
  trial: finishTrial,
  ask: finishAnswer,
};

function endingOf({ facts }: Turn, run: Run): FinishedRun | null {
  const fact = facts.runs.get(run.key);
  if (fact && "running" in fact) run.id = fact.id;
  if (fact) return "running" in fact ? null : fact;
  if (!run.dispatched || Date.parse(facts.now) - Date.parse(run.dispatchedAt ?? run.startedAt) < MISSING_AFTER_MS)
    return null;
  return { id: run.id ?? 0, cancelled: false, work: null, verify: null, verifyJobSucceeded: false, guard: null };
}

export function absorbRuns(turn: Turn): void {
  const { state } = turn;
  for (const run of state.runs.slice()) {
    const finished = endingOf(turn, run);
    if (!finished) continue;
    state.runs = state.runs.filter((other) => other !== run);
    const costUsd = finished.work?.costUsd ?? run.reservedUsd;
    state.spentUsd = addDollars(state.spentUsd, costUsd);
    const task = run.kind === "task" ? findTask(state, run.subject) : undefined;
    if (task) task.costUsd = addDollars(task.costUsd, costUsd);
    if (run.superseded) continue;
    finishers[run.kind](turn, run, finished);
    keepDeferred(turn, finished.work?.deferred ?? [], task ? `the agent of ${task.id}` : "an agent");
  }
}
