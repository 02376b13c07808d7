import { unguardedTasks } from "../feature-checks.ts";
import { voidVerification } from "../lifecycle.ts";
import { findTask, isOpen, isSettled } from "../state.ts";
import { moveTask } from "../transitions.ts";
import { emit, type Turn } from "../turn.ts";
import { type Handler, notNow, whileOpen } from "./handler.ts";
import { clearProblem } from "./lifecycle.ts";

/** A press of a check run's re-run button. Once a task has merged, its commands are part of the feature's. */
export function rerunChecks(turn: Turn, taskId: string | null): void {
  const { state } = turn;
  const task = findTask(state, taskId);
  if (!isOpen(state.phase)) return;
  if (task && task.pull !== null && (task.status === "review" || task.status === "failed")) moveTask(task, "check");
  else if (state.verification && state.tasks.every(isSettled)) {
    clearProblem(turn);
    voidVerification(turn);
  }
}

export const verify: Handler = whileOpen((turn) => {
  const { state } = turn;
  const isBuilt = state.locked !== null && state.tasks.every(isSettled);
  if (!isBuilt) return notNow(turn, "not-built");
  clearProblem(turn);
  if (state.verification) voidVerification(turn);
  return null;
});

export const merge: Handler = whileOpen((turn) => {
  const { state, facts } = turn;
  const head = state.verification?.head;
  if (state.phase !== "ready" || state.pull === null || !head || unguardedTasks(state).length > 0)
    return notNow(turn, "not-verified");
  if (head !== facts.branch?.head) return { kind: "changed-since-verified" };
  if (state.proposal || state.refinements.length > 0) return notNow(turn, "amendment-open");
  emit(turn, { type: "merge", pull: state.pull, sha: head, task: null });
  return null;
});
