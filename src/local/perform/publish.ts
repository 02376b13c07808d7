import { digestOf } from "../../change/change.ts";
import { featureBranch, taskBranch } from "../../documents/paths.ts";
import { type EffectOf, needsPull, type ResultOf } from "../../engine/effects.ts";
import { findTask } from "../../engine/state.ts";
import { documentsAt } from "../../host/documents.ts";
import type { FeatureContext } from "../context.ts";
import { readerOf } from "../files.ts";
import { openPull, updatePull } from "./pulls.ts";

type Publish = EffectOf<"publish">;

/** Null when the saved work is gone or altered. The engine then has the task done again. */
async function createCommit(
  { records, branches, project, state }: FeatureContext,
  effect: Publish,
  parents: string[],
): Promise<string | null> {
  const change = records.work(effect.runId)?.task?.change;
  if (!change || digestOf(change) !== effect.digest) return null;
  const files = change.files.filter(({ path }) => !effect.withheld.includes(path));
  if (effect.documentsFrom)
    files.push(...(await documentsAt(readerOf(project.root), state.feature, effect.documentsFrom)));
  return branches.commit(await branches.treeOf({ base: change.base, files }), parents, effect.title, effect.id);
}

async function ontoFeatureBranch(context: FeatureContext, effect: Publish): Promise<ResultOf<"publish">> {
  // A merge of the base must stay a merge, or the same conflict would come back.
  const isMerge = effect.documentsFrom !== undefined;
  const commit = await createCommit(context, effect, isMerge ? effect.parents : [effect.base]);
  const how = { title: effect.title, squash: !isMerge, effect };
  const sha = commit && (await context.branches.merge(featureBranch(context.state.feature), commit, how));
  return sha ? { sha, pull: null } : null;
}

/** Never forced, so nobody's commits are overwritten. */
async function ontoTaskBranch(context: FeatureContext, effect: Publish, branch: string): Promise<string | null> {
  const { branches } = context;
  const head = await branches.head(branch);
  const made = head && (await branches.madeBy(head, effect));
  if (made) return made;
  const [first = effect.base] = effect.parents;
  const sha = await createCommit(context, effect, effect.parents);
  return sha &&
    (await branches.move(branch, first === effect.base || (effect.mayCreateBranch && !head) ? null : first, sha))
    ? sha
    : null;
}

export async function publish(context: FeatureContext, effect: Publish): Promise<ResultOf<"publish">> {
  if (effect.direct) return ontoFeatureBranch(context, effect);
  const { title, ending } = effect;
  const branch = taskBranch(context.state.feature, effect.task);
  const sha = await ontoTaskBranch(context, effect, branch);
  if (!sha) return null;
  const draft = ending !== "proven";
  const pull = findTask(context.state, effect.task)?.pull ?? null;
  if (pull !== null) updatePull(context, { pull, draft });
  const needsOne = pull === null && needsPull(effect);
  return { sha, pull: needsOne ? openPull(context, { branch, title, draft }) : pull };
}
