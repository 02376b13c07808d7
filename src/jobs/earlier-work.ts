import { BRIEFS_DIR } from "../documents/paths.ts";
import { findTask } from "../engine/state.ts";
import { git, gitPaths } from "../system/git.ts";
import type { Job } from "./job.ts";
import { type WorkTree, withCheckout, withTreeAt } from "./work-tree.ts";

/** With the old base known, only what the branch added to it is applied. A merge would bring that base along. */
async function applyEarlierWork(dir: string, head: string, oldBase: string | null): Promise<void> {
  if (oldBase === null) {
    await git(dir, ["merge", "--no-commit", "--no-ff", head]);
    return;
  }
  const own = await git(dir, ["commit-tree", `${head}^{tree}`, "-p", oldBase, "-m", "This task's work"]);
  await git(dir, ["cherry-pick", "--no-commit", own]);
}

function bringInEarlierWork(job: Job, head: string): Promise<{ start: string; conflicts: string[] }> {
  const { state, run } = job;
  return withCheckout(job, run.base, async (dir) => {
    const failure = await applyEarlierWork(dir, head, run.previousHead).catch((error: unknown) => error);
    const conflicts = await gitPaths(dir, "diff", ["--name-only", "--diff-filter=U"]);
    if (failure && conflicts.length === 0) throw failure;
    await git(dir, ["add", "--all"]);
    // No change may hold the feature's documents. Publishing puts them back.
    if (findTask(state, run.subject)?.mergesBase)
      await git(dir, ["rm", "-r", "--force", "--quiet", "--ignore-unmatch", `${BRIEFS_DIR}/${state.feature}`]);
    await git(dir, ["commit", "--quiet", "--allow-empty", "-m", "Earlier work on this task"]);
    return { start: await git(dir, ["rev-parse", "HEAD"]), conflicts };
  });
}

/** The tree that a task's agents share: the run's base and any earlier work on the task. */
export async function withWorkTree<T>(job: Job, use: (tree: WorkTree) => Promise<T>): Promise<T> {
  const { base, head } = job.run;
  const { start, conflicts } = head === null ? { start: base, conflicts: [] } : await bringInEarlierWork(job, head);
  return withTreeAt(job, start, (tree) => use(Object.assign(tree, { conflicts })));
}
