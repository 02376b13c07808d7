import { mayChangeBase } from "../commands/base.ts";
import { isOpen } from "../state.ts";
import { baseBranchOf } from "../tasks.ts";
import { BOT, emit, raiseProblem, say, type Turn } from "../turn.ts";

/**
 * A branch holds the commits of the base that it was built on. Merged anywhere else it would bring those along, so a
 * pull request that is pointed elsewhere is pointed back.
 */
export function followRetargeting(turn: Turn): void {
  const { state, facts } = turn;
  // An answer to our own write may not show in the reading yet.
  const wasJustWritten = facts.outcomes.some(({ effect }) =>
    ["update-pull", "change-base", "publish"].includes(effect.type),
  );
  if (!isOpen(state.phase) || wasJustWritten) return;
  const strayBase = (pull: number | null, base: string): string | null => {
    const seen = facts.pulls.get(pull ?? 0);
    return seen?.state === "open" && seen.base !== undefined && seen.base !== base ? seen.base : null;
  };

  for (const task of state.tasks) {
    const base = baseBranchOf(state, task);
    const to = task.status === "review" ? strayBase(task.pull, base) : null;
    if (to === null || task.pull === null) continue;
    emit(turn, { type: "update-pull", pull: task.pull, base });
    say(turn, { kind: "retargeted", pull: task.pull, to, base }, { pull: task.pull });
  }

  const to = strayBase(state.pull, facts.base.branch);
  if (to === null || state.pull === null) return;
  if (mayChangeBase(turn)) return emit(turn, { type: "change-base", branch: to, by: BOT });
  emit(turn, { type: "update-pull", pull: state.pull, base: facts.base.branch });
  // Held, so that a `/brief merge` that was meant for the other branch merges nothing.
  raiseProblem(turn, { kind: "retargeted", pull: state.pull, to, base: facts.base.branch });
}
