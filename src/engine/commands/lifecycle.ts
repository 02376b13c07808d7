import { code } from "../../text/escape.ts";
import { cancelFeature, reopenFeature, requeue, resumeParked, voidVerification } from "../lifecycle.ts";
import { isSettled, type TaskState } from "../state.ts";
import { dropTask, isConfirmation, sendBack } from "../tasks.ts";
import { record, type Turn } from "../turn.ts";
import { type Handler, ISSUE_CLOSED, notNow, onTask, whileOpen } from "./handler.ts";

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
    return hadProblem ? null : notNow(turn, `${code(task.id)} has not failed, so there is nothing to try again.`);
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
  if (!hadProblem && stuck.length === 0 && !failedVerification)
    return notNow(turn, "Nothing has failed, so there is nothing to try again.");
  for (const task of stuck) {
    // Work that never got a verdict needs no agent. Naming the task asks for one all the same.
    if (task.lostVerdicts > 0 && task.pull !== null) Object.assign(task, { status: "checking", lostVerdicts: 0 });
    else sendBack(turn, task);
  }
  if (failedVerification) {
    state.fixRounds = Math.max(0, turn.facts.config.max_fix_rounds - 1);
    voidVerification(turn);
  }
  record(turn, { kind: "decision", by: call.sender, text: "Asked for another try." });
  return null;
});

export const drop: Handler = onTask((turn, task, { sender }) => {
  if (isSettled(task)) return notNow(turn, `${code(task.id)} is ${task.status} already.`);
  if (isConfirmation(task))
    return "Every criterion needs evidence. Confirm these, or remove them from the brief with `/brief refine`.";
  dropTask(turn, task);
  record(turn, { kind: "decision", by: sender, task: task.id, text: "Given up." });
  const dependents = turn.state.tasks.filter((other) => other.depends_on.includes(task.id) && !isSettled(other));
  const goingOn =
    dependents.length > 0 ? ` ${dependents.map(({ id }) => code(id)).join(", ")} will go on without it.` : "";
  return `${code(task.id)} is dropped.${goingOn} ${code(`/brief retry ${task.id}`)} brings it back.`;
});

export const pause: Handler = whileOpen((turn, { sender }) => {
  turn.state.paused = true;
  record(turn, { kind: "decision", by: sender, text: "Paused." });
  return "Paused. Runs under way will finish and be published; nothing new starts or merges until `/brief resume`.";
});

export const resume: Handler = whileOpen((turn, { sender }) => {
  const { state } = turn;
  if (!state.paused) return clearProblem(turn) ? null : notNow(turn, "This is not paused.");
  state.paused = false;
  requeue(state);
  record(turn, { kind: "decision", by: sender, text: "Resumed." });
  return null;
});

export const cancel: Handler = whileOpen((turn, { sender }) => {
  cancelFeature(turn, sender, `${code(sender)} asked for it`);
  return null;
});

export const reopen: Handler = (turn, { sender }) => {
  if (turn.state.phase !== "cancelled") return notNow(turn, "Only cancelled work can be reopened.");
  if (!turn.facts.issue?.open) return ISSUE_CLOSED;
  reopenFeature(turn, sender);
  return null;
};
