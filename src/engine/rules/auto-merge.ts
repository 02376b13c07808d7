import { featureBranch } from "../../documents/paths.ts";
import type { PullFacts } from "../facts.ts";
import { emit, type Turn } from "../turn.ts";

function isGreen({ ci }: PullFacts): boolean {
  return !ci.pending && ci.failures.length === 0 && ci.unsure === undefined;
}

export function mergeProvenTasks(turn: Turn): void {
  const { state, facts } = turn;
  if (facts.config.merge !== "auto" || state.phase !== "building") return;
  for (const task of state.tasks) {
    const { pull, provenHead } = task;
    if (task.status !== "review" || pull === null || provenHead === null) continue;
    const seen = facts.pulls.get(pull);
    const isClear = seen?.state === "open" && seen.head === provenHead && isGreen(seen);
    // A refused merge is tried again at the next event, not at once.
    const wasJustTried = facts.mergesTried.includes(pull);
    const isAmended = state.proposal?.affected.includes(task.id);
    // It may be stacked. And a person, or GitHub when a branch is deleted, can point it at the default branch.
    const isAgainstAnother = seen?.base !== undefined && seen.base !== featureBranch(state.feature);
    if (isClear && !wasJustTried && !isAmended && !isAgainstAnother)
      emit(turn, { type: "merge", pull, sha: provenHead, task: task.id });
  }
}
