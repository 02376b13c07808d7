import { byPriority } from "../ledger.ts";
import { moveFeature } from "../transitions.ts";
import type { Turn } from "../turn.ts";

/** The issues named with `/brief after` that are neither done nor closed. */
export function awaitedIssues({ state, facts }: Pick<Turn, "state" | "facts">): number[] {
  const done = facts.ledger.features.filter(({ phase }) => phase === "done").map(({ issue }) => issue);
  return state.after.filter((issue) => !done.includes(issue) && !facts.closedIssues.includes(issue));
}

/** Lets an approved feature start when the repository has a slot that no more urgent feature is waiting for. */
export function admit(turn: Turn): void {
  const { state, facts } = turn;
  if (state.phase !== "queued" || awaitedIssues(turn).length > 0) return;
  const ahead = facts.ledger.features.filter(
    (other) => other.issue !== state.issue && (other.active || (other.wantsSlot && byPriority(other, state) < 0)),
  );
  if (ahead.length < facts.config.max_active) moveFeature(state, "admit");
}
