import type { PullFacts } from "../facts.ts";
import { unguardedTasks } from "../feature-checks.ts";
import { voidVerification } from "../lifecycle.ts";
import type { DeclineReason, Notice } from "../notices.ts";
import { findTask, isOpen, isSettled, type TaskState } from "../state.ts";
import { hasSinglePull } from "../tasks.ts";
import { moveTask } from "../transitions.ts";
import { emit, type Turn } from "../turn.ts";
import { type Call, type Handler, notForTask, notNow, whileOpen } from "./handler.ts";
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

/** The task whose open pull request a command was written on. */
function taskInQuestion({ state }: Turn, { from }: Call): TaskState | null {
  const task = findTask(state, from?.task ?? null);
  return task && !isSettled(task) ? task : null;
}

export const verify: Handler = whileOpen((turn, call) => {
  const { state } = turn;
  const task = taskInQuestion(turn, call);
  if (task) {
    rerunChecks(turn, task.id);
    return task.status === "checking" ? null : notForTask(task, "not-proven");
  }
  const isBuilt = state.locked !== null && state.tasks.every(isSettled);
  if (!isBuilt) return notNow("not-built");
  clearProblem(turn);
  if (state.verification) voidVerification(turn);
  return null;
});

function ciObstacle(pull: PullFacts | undefined): DeclineReason | null {
  if (pull && pull.ci.failures.length > 0) return "ci-red";
  return pull?.ci.pending ? "ci-running" : null;
}

function mergeTask(turn: Turn, task: TaskState): Notice | null {
  const { id, pull, status, provenHead } = task;
  if (status !== "review" || pull === null || provenHead === null) return notForTask(task, "not-proven");
  const obstacle = ciObstacle(turn.facts.pulls.get(pull));
  if (obstacle) return notNow(obstacle);
  emit(turn, { type: "merge", pull, sha: provenHead, task: id });
  return null;
}

export const merge: Handler = whileOpen((turn, call) => {
  const { state, facts } = turn;
  const task = findTask(state, call.from?.task ?? null);
  if (task) return mergeTask(turn, task);
  const head = state.verification?.head;
  const pull = facts.pulls.get(state.pull ?? 0);
  const obstacle = state.locked && state.tasks.every(isSettled) ? ciObstacle(pull) : null;
  if (obstacle) return notNow(obstacle);
  if (state.phase !== "ready" || state.pull === null || !head || unguardedTasks(state).length > 0)
    return notNow("not-verified");
  if (head !== facts.branch?.head) return { kind: "changed-since-verified" };
  if (state.proposal || state.refinements.length + state.fixRequests.length > 0) return notNow("amendment-open");
  if (state.problemKey?.kind === "retargeted" && state.problem !== null) return notNow("stopped");
  if (pull?.conflicting) return notNow("conflicts");
  emit(turn, { type: "merge", pull: state.pull, sha: head, task: null, squash: hasSinglePull(state) });
  return null;
});
