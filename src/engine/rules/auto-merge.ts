import { baseBranchOf } from "../tasks.ts";
import { emit, type Turn } from "../turn.ts";

export function mergeProvenTasks(turn: Turn): void {
  const { state, facts } = turn;
  if (facts.config.merge !== "auto" || state.phase !== "building") return;
  for (const task of state.tasks) {
    const { pull, provenHead } = task;
    if (task.status !== "review" || pull === null || provenHead === null) continue;
    const seen = facts.pulls.get(pull);
    const isClear =
      seen?.state === "open" && seen.head === provenHead && !seen.ci.pending && seen.ci.failures.length === 0;
    // A refused merge is tried again at the next event, not at once.
    const wasJustTried = facts.mergesTried.includes(pull);
    const isAmended = state.proposal?.affected.includes(task.id);
    // A person, or GitHub when a branch is deleted, can point a pull request at the default branch.
    const isRetargeted = seen?.base !== undefined && seen.base !== baseBranchOf(state, task);
    if (isClear && !wasJustTried && !isAmended && !isRetargeted)
      emit(turn, { type: "merge", pull, sha: provenHead, task: task.id });
  }
}
