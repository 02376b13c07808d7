import { cancelledMessage } from "../views/replies.ts";
import { stopRuns } from "./runs.ts";
import { isSettled, type State } from "./state.ts";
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
    if (task.status === "running" || task.status === "publishing") task.status = "waiting";
    if (task.status === "checking" && task.kind !== "auto") task.status = "asking";
  }
  Object.assign(state, { problem: null, parked: [], paused: false, starved: null });
}

/** `reason` is Markdown. */
export function cancelFeature(turn: Turn, by: string, reason: string): void {
  const { state } = turn;
  // Nothing would write these again, so they wait for a reopening.
  const owed = state.parked.filter(({ type }) => type === "commit" || type === "open-feature-pull");
  stopWork(turn);
  state.parked = owed;
  if (state.pull !== null) emit(turn, { type: "update-pull", pull: state.pull, open: false });
  state.cancelled = { from: state.phase, reason };
  state.phase = "cancelled";
  record(turn, { kind: "decision", by, text: `Cancelled: ${reason}` });
  if (turn.facts.issue) say(turn, cancelledMessage(reason));
}

/** Work that was under way asks for one of the repository's slots again. */
export function requeue(state: State): void {
  if (state.phase === "building" || state.phase === "verifying") state.phase = "queued";
}

export function resumeParked(turn: Turn): void {
  turn.effects.push(...turn.state.parked.splice(0).map((effect) => ({ ...effect, resumed: true })));
}

export function reopenFeature(turn: Turn, by: string): void {
  const { state, facts } = turn;
  state.phase = state.cancelled?.from ?? "idle";
  state.cancelled = null;
  requeue(state);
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
  if (state.phase === "ready" && state.pull !== null)
    emit(turn, { type: "update-pull", pull: state.pull, draft: true });
  if (state.phase === "ready" || state.phase === "verifying") state.phase = "building";
  state.verification = null;
}
