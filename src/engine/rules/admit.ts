import { byPriority } from "../ledger.ts";
import { moveFeature } from "../transitions.ts";
import { emit, type Turn } from "../turn.ts";

/** The issues named with `/brief after` that are neither done nor closed. */
export function awaitedIssues({ state, facts }: Pick<Turn, "state" | "facts">): number[] {
  const done = facts.ledger.features.filter(({ phase }) => phase === "done").map(({ issue }) => issue);
  return state.after.filter((issue) => !done.includes(issue) && !facts.closedIssues.includes(issue));
}

/** Whether the repository has a slot that no more urgent feature is waiting for. */
function hasSlot({ state, facts }: Turn): boolean {
  const ahead = facts.ledger.features.filter(
    (other) => other.issue !== state.issue && (other.active || (other.wantsSlot && byPriority(other, state) < 0)),
  );
  return ahead.length < facts.config.max_active;
}

export function admit(turn: Turn): void {
  const { state } = turn;
  if (state.phase === "queued" && awaitedIssues(turn).length === 0 && hasSlot(turn)) moveFeature(state, "admit");
}

/** A ready feature has given up its slot, so it queues for more work when none is free. */
export function leaveReady(turn: Turn, event: "verify" | "void the verification"): void {
  const { state } = turn;
  if (state.pull !== null) emit(turn, { type: "update-pull", pull: state.pull, draft: true });
  moveFeature(state, event);
  if (!hasSlot(turn)) moveFeature(state, "requeue");
}
