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
    if (isClear && !wasJustTried && !isAmended) emit(turn, { type: "merge", pull, sha: provenHead, task: task.id });
  }
}
