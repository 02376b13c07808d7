import { cancelFeature, reopenFeature, resumeParked, voidVerification } from "../lifecycle.ts";
import { findTask, isSettled, type TaskState } from "../state.ts";
import { dropTask, isConfirmation, sendBack } from "../tasks.ts";
import { moveFeature, moveTask } from "../transitions.ts";
import { record, type Turn } from "../turn.ts";
import { type Handler, notForTask, notNow, onTask, whileOpen } from "./handler.ts";

/** Clears a problem and tries again whatever GitHub refused. Returns whether there was one. */
export function clearProblem(turn: Turn): boolean {
  const { state } = turn;
  const hadProblem = state.problem !== null;
  resumeParked(turn);
  state.problem = null;
  return hadProblem;
}

function isStuck(task: TaskState): boolean {
  return (
    task.kind === "auto" &&
    (task.status === "failed" || (task.status === "asking" && task.question?.kind !== "spec-gap"))
  );
}

const retryTask: Handler = onTask((turn, task, { sender }) => {
  const hadProblem = clearProblem(turn);
  if (task.status === "dropped" && task.digest !== "removed") task.pull = null;
  else if (task.kind !== "auto" || !["failed", "asking", "review"].includes(task.status)) {
    return hadProblem ? null : notForTask(task, "not-failed");
  }
  record(turn, { kind: "decision", by: sender, task: task.id, text: "Asked for another try." });
  sendBack(turn, task);
  return null;
});

export const retry: Handler = whileOpen((turn, call) => {
  const { state } = turn;
  if (call.values.task) return retryTask(turn, call);
  const hadProblem = clearProblem(turn);
  const stuck = state.tasks.filter(isStuck);
  const failedVerification = state.verification?.passed === false && state.tasks.every(isSettled);
  if (!hadProblem && stuck.length === 0 && !failedVerification) return notNow("nothing-failed");
  for (const task of stuck) {
    // Work that never got a verdict needs no agent. Naming the task asks for one all the same.
    if (task.lostVerdicts > 0 && task.pull !== null) {
      task.lostVerdicts = 0;
      moveTask(task, "check");
    } else {
      const { hasUnjudgedWork } = task;
      sendBack(turn, task);
      task.hasUnjudgedWork = hasUnjudgedWork;
    }
  }
  if (failedVerification) {
    state.fixRounds = Math.max(0, turn.facts.config.max_fix_rounds - 1);
    voidVerification(turn);
  }
  record(turn, { kind: "decision", by: call.sender, text: "Asked for another try." });
  return null;
});

export const drop: Handler = onTask((turn, task, { sender }) => {
  if (isSettled(task)) return notForTask(task, "settled");
  if (isConfirmation(task)) return { kind: "needs-evidence" };
  dropTask(turn, task);
  record(turn, { kind: "decision", by: sender, task: task.id, text: "Given up." });
  const dependents = turn.state.tasks.filter((other) => other.depends_on.includes(task.id) && !isSettled(other));
  return { kind: "dropped", task: task.id, dependents: dependents.map(({ id }) => id) };
});

export const pause: Handler = whileOpen((turn, { sender }) => {
  turn.state.paused = true;
  record(turn, { kind: "decision", by: sender, text: "Paused." });
  return { kind: "paused" };
});

export const resume: Handler = whileOpen((turn, { sender }) => {
  const { state } = turn;
  if (!state.paused) return clearProblem(turn) ? null : notNow("not-paused");
  state.paused = false;
  moveFeature(state, "requeue");
  record(turn, { kind: "decision", by: sender, text: "Resumed." });
  return null;
});

export const cancel: Handler = whileOpen((turn, { sender, from }) => {
  // On a task's pull request it may mean that task or everything, and a wrong guess would close every pull request.
  const task = findTask(turn.state, from?.task ?? null);
  if (task) return notForTask(task, "only-the-feature");
  cancelFeature(turn, sender, { kind: "asked", by: sender });
  return null;
});

export const reopen: Handler = (turn, { sender }) => {
  if (turn.state.phase !== "cancelled") return notNow("not-cancelled");
  if (!turn.facts.issue?.open) return { kind: "issue-closed" };
  reopenFeature(turn, sender);
  return null;
};
