import type { CancelReason } from "./notices.ts";
import { leaveReady } from "./rules/admit.ts";
import { stopRuns } from "./runs.ts";
import { isSettled, type State } from "./state.ts";
import { moveFeature, moveTask, update } from "./transitions.ts";
import { emit, record, say, type Turn } from "./turn.ts";

function unsettledPulls(state: State): number[] {
  return state.tasks.flatMap((task) => (isSettled(task) || task.pull === null ? [] : [task.pull]));
}

/** Stops the runs and closes the task pull requests. Branches and documents stay. */
export function stopWork(turn: Turn): void {
  const { state } = turn;
  stopRuns(turn, () => true);
  for (const pull of unsettledPulls(state)) emit(turn, { type: "update-pull", pull, open: false });
  for (const task of state.tasks) {
    if (task.status === "running" || task.status === "publishing") moveTask(task, "send back");
    if (task.status === "checking" && task.kind !== "auto") moveTask(task, "ask");
  }
  update(state, { problem: null, parked: [], paused: false, emptyBudget: null });
}

export function cancelFeature(turn: Turn, by: string, reason: CancelReason): void {
  const { state } = turn;
  // Nothing would write these again, so they wait for a reopening.
  const owed = state.parked.filter(({ type }) => type === "commit" || type === "open-feature-pull");
  stopWork(turn);
  state.parked = owed;
  if (state.pull !== null) emit(turn, { type: "update-pull", pull: state.pull, open: false });
  state.cancelled = { from: state.phase, reason };
  moveFeature(state, "cancel");
  record(turn, { kind: "decision", by, text: `Cancelled: ${reason.kind.replace("-", " ")}.` });
  if (turn.facts.issue) say(turn, { kind: "cancelled", reason });
}

export function resumeParked(turn: Turn): void {
  turn.effects.push(...turn.state.parked.splice(0).map((effect) => ({ ...effect, resumed: true })));
}

export function reopenFeature(turn: Turn, by: string): void {
  const { state, facts } = turn;
  moveFeature(state, "reopen");
  state.cancelled = null;
  // Work that was under way asks for one of the repository's slots again.
  moveFeature(state, "requeue");
  if (state.head !== null && !facts.branch) emit(turn, { type: "restore-branch", sha: state.head });
  resumeParked(turn);
  const pulls = [...(state.pull === null ? [] : [state.pull]), ...unsettledPulls(state)];
  for (const pull of pulls) emit(turn, { type: "update-pull", pull, open: true });
  record(turn, { kind: "decision", by, text: "Reopened." });
}

/** Forgets a verification that no longer speaks for the feature. */
export function voidVerification(turn: Turn): void {
  const { state } = turn;
  stopRuns(turn, (run) => run.kind === "feature");
  if (state.phase === "ready") leaveReady(turn, "void the verification");
  else moveFeature(state, "void the verification");
  state.verification = null;
}
