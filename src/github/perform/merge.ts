import { setTimeout as sleep } from "node:timers/promises";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { findTask } from "../../engine/state.ts";
import { baseBranchOf } from "../../engine/tasks.ts";
import { asRefusal } from "../errors.ts";
import type { FeatureContext } from "../session.ts";

function ownBase({ state, trusted }: FeatureContext, effect: EffectOf<"merge">): string {
  const task = findTask(state, effect.task);
  return task ? baseBranchOf(state, task) : (state.base ?? trusted.branch);
}

export async function mergePull(context: FeatureContext, effect: EffectOf<"merge">): Promise<ResultOf<"merge">> {
  const { octokit, names } = context.repository;
  const target = { ...names, pull_number: effect.pull };
  const base = ownBase(context, effect);
  // One commit for each task, which the feature's merge keeps. A repository may allow only some methods.
  const methods: ("squash" | "merge" | "rebase")[] =
    effect.task || effect.squash ? ["squash", "merge", "rebase"] : ["merge", "squash", "rebase"];
  let refused: string | null = null;
  for (let tries = 1; ; tries++) {
    // GitHub's merge can insist on a head but not on a base, and this effect may have been recorded long ago.
    const { data } = await octokit.rest.pulls.get(target);
    if (data.merged) return { merged: true };
    if (refused !== null) return { merged: false, conflict: data.mergeable === false, message: refused };
    if (data.base.ref !== base)
      return { merged: false, conflict: false, message: `It points at ${data.base.ref}, but was built on ${base}.` };
    try {
      await octokit.rest.pulls.merge({ ...target, sha: effect.sha, merge_method: methods[0] });
      return { merged: true };
    } catch (error) {
      const refusal = asRefusal(error);
      if (!refusal) throw error;
      if (/not allowed/i.test(refusal.message) && methods.length > 1) methods.shift();
      else if (/base branch was modified/i.test(refusal.message) && tries < 5) await sleep(1000 * tries);
      else refused = refusal.message;
    }
  }
}
