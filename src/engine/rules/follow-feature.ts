import { cancelFeature, stopWork } from "../lifecycle.ts";
import { isOpen } from "../state.ts";
import { BOT, type Turn } from "../turn.ts";

/** Why the feature cannot go on, judged by what people did to its issue, branch and pull request. */
function reasonToCancel({ state, facts }: Turn): string | null {
  if (!facts.issue) return "the issue was deleted or transferred";
  if (!facts.issue.open) return "the issue was closed";
  if (state.head !== null && !facts.branch) return "the feature branch was deleted";
  if (state.pull !== null && facts.pulls.get(state.pull)?.state === "closed") {
    return `#${state.pull} was closed without being merged`;
  }
  return null;
}

export function followFeature(turn: Turn): void {
  const { state, facts } = turn;
  if (state.phase === "idle" || state.phase === "done") return;
  state.title = facts.issue?.title ?? state.title;
  if (state.pull !== null && facts.pulls.get(state.pull)?.state === "merged") {
    stopWork(turn);
    Object.assign(state, { phase: "done", cancelled: null, proposal: null });
    return;
  }
  if (!isOpen(state.phase)) return;
  state.head = facts.branch?.head ?? state.head;
  const reason = reasonToCancel(turn);
  if (reason) cancelFeature(turn, BOT, reason);
}
