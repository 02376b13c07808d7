import { cancelFeature, stopWork } from "../lifecycle.ts";
import type { CancelReason } from "../notices.ts";
import { isOpen } from "../state.ts";
import { moveFeature, update } from "../transitions.ts";
import { BOT, type Turn } from "../turn.ts";

/** Why the feature cannot go on, judged by what people did to its issue, branch and pull request. */
function reasonToCancel({ state, facts }: Turn): CancelReason | null {
  if (!facts.issue) return { kind: "issue-gone" };
  if (!facts.issue.open) return { kind: "closed-issue" };
  if (state.head !== null && !facts.branch) return { kind: "branch-deleted" };
  if (state.pull !== null && facts.pulls.get(state.pull)?.state === "closed") {
    return { kind: "closed-pull", pull: state.pull };
  }
  return null;
}

export function followFeature(turn: Turn): void {
  const { state, facts } = turn;
  if (state.phase === "idle" || state.phase === "done") return;
  state.title = facts.issue?.title ?? state.title;
  if (state.pull !== null && facts.pulls.get(state.pull)?.state === "merged") {
    stopWork(turn);
    moveFeature(state, "merge");
    update(state, { cancelled: null, proposal: null });
    return;
  }
  if (!isOpen(state.phase)) return;
  state.head = facts.branch?.head ?? state.head;
  const reason = reasonToCancel(turn);
  if (reason) cancelFeature(turn, BOT, reason);
}
