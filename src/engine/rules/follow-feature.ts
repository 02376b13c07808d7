import { cancelFeature, stopWork } from "../lifecycle.ts";
import type { CancelReason } from "../notices.ts";
import { isOpen } from "../state.ts";
import { moveFeature, update } from "../transitions.ts";
import { BOT, emit, say, type Turn } from "../turn.ts";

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
  // The base is fixed with the branch, so that a later change of the config moves no feature.
  if (state.head === null && facts.base.branch !== facts.trustedBranch) state.base = facts.base.branch;
  state.title = facts.issue?.title ?? state.title;
  if (state.pull !== null && facts.pulls.get(state.pull)?.state === "merged") {
    const to = facts.pulls.get(state.pull)?.base ?? facts.base.branch;
    // GitHub closes an issue only for a merge into the default branch.
    if (to !== facts.base.branch) say(turn, { kind: "merged-elsewhere", to });
    else if (to !== facts.trustedBranch && facts.issue?.open) emit(turn, { type: "close-issue" });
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
