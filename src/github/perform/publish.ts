import { type Change, digestOf } from "../../change/change.ts";
import { featureBranch, taskBranch } from "../../documents/paths.ts";
import { type EffectOf, needsPull, type ResultOf } from "../../engine/effects.ts";
import { WORK_ARTIFACT, workResultSchema } from "../../engine/results.ts";
import { findTask } from "../../engine/state.ts";
import { baseBranchOf } from "../../engine/tasks.ts";
import { documentsAt } from "../../host/documents.ts";
import { listArtifacts, readArtifact } from "../artifacts.ts";
import { Bundle, type Staged, StaleHead } from "../bundle.ts";
import { commitFiles, createBranch, createCommit, fastForward } from "../commits.ts";
import { Refusal } from "../errors.ts";
import { arePlainFiles, readerOf } from "../files.ts";
import { readPastLag } from "../lag.ts";
import { uploadLargeFiles } from "../large-files.ts";
import type { FeatureContext } from "../session.ts";
import { inspectBranch, mergeInto } from "./branches.ts";
import { stageChecks } from "./checks.ts";
import { stageNewPull, stagePullUpdate } from "./pulls.ts";
import { trailersOf } from "./trailers.ts";

type Publish = EffectOf<"publish">;

/** Larger changes are not even offered to the request that commits in one go. */
const PLAIN_BYTES = 1_000_000;

async function readChange({ repository, finishedRuns }: FeatureContext, effect: Publish): Promise<Change> {
  const findArtifact = async (): Promise<number | undefined> =>
    (await listArtifacts(repository, effect.runId)).get(WORK_ARTIFACT);
  const work =
    finishedRuns.get(effect.runId)?.work ??
    (await readArtifact(repository, await readPastLag(findArtifact, Boolean), workResultSchema));
  const change = work?.task?.change;
  if (change && digestOf(change) === effect.digest) return change;
  throw new Refusal(
    410,
    `The work of run ${effect.runId} has expired or changed. Drop ${effect.task} and retry it to have it redone.`,
  );
}

async function moveBranch(
  { repository }: FeatureContext,
  effect: Publish,
  branch: string,
  sha: string,
): Promise<boolean> {
  if (effect.direct)
    return (
      (await fastForward(repository, branch, sha)) ||
      !(await mergeInto(repository, branch, sha, `Merge ${effect.title}`)).conflict
    );
  const startsBranch = effect.parents[0] === effect.base || effect.mayCreateBranch === true;
  return (startsBranch && (await createBranch(repository, branch, sha))) || fastForward(repository, branch, sha);
}

/** One request that both commits and moves the branch. It knows no modes and one parent. Null when it does not fit. */
async function commitPlainly(
  context: FeatureContext,
  effect: Publish,
  branch: string,
  files: Change["files"],
): Promise<string | null> {
  const { repository } = context;
  const size = files.reduce((sum, { content }) => sum + (content?.length ?? 0), 0);
  const isPlain = size <= PLAIN_BYTES && files.every(({ mode }) => mode === "100644");
  if (!isPlain || effect.parents[0] !== effect.base) return null;
  // It might keep the mode that a file had, and so publish a link or a program in place of what was verified.
  const paths = files.map(({ path }) => path);
  if (!(await arePlainFiles(repository, effect.base, paths))) return null;
  const commit = {
    branch,
    expectedHead: effect.base,
    createIn: effect.direct ? undefined : context.ids.repository,
    headline: effect.title,
    body: await trailersOf(context, effect.id),
    files,
  };
  return commitFiles(repository, commit).catch((error: unknown) => {
    if (error instanceof StaleHead) return null;
    throw error;
  });
}

/** Null when someone else moved the branch. */
async function commitOnBranch(context: FeatureContext, effect: Publish, branch: string): Promise<string | null> {
  const withheld = new Set(effect.withheld);
  const files = (await readChange(context, effect)).files.filter(({ path }) => !withheld.has(path));
  await uploadLargeFiles(context.repository, files);
  if (effect.documentsFrom)
    files.push(...(await documentsAt(readerOf(context.repository), context.state.feature, effect.documentsFrom)));
  const plain = await commitPlainly(context, effect, branch, files);
  if (plain) return plain;
  const message = `${effect.title}\n\n${await trailersOf(context, effect.id)}`;
  const sha = await createCommit(context.repository, { base: effect.base, parents: effect.parents, message, files });
  return (await moveBranch(context, effect, branch, sha)) ? sha : null;
}

async function stageOnPull(
  context: FeatureContext,
  effect: Publish,
  commit: { head: string; sha: string },
  bundle: Bundle,
): Promise<Staged<number | null>> {
  const { title, body, ending, reviewer, resumed } = effect;
  const task = findTask(context.state, effect.task);
  if (!task || (task.pull === null && !needsPull(effect))) return () => null;
  const { pull } = task;
  const shown = { body, reviewer, draft: ending !== "proven", base: baseBranchOf(context.state, task) };
  if (pull === null) return stageNewPull(context, { ...commit, title, resumed, ...shown }, bundle);
  const updated = await stagePullUpdate(context, { pull, ...shown }, bundle);
  return async () => {
    await updated();
    return pull;
  };
}

export async function publish(context: FeatureContext, effect: Publish): Promise<ResultOf<"publish">> {
  const { feature } = context.state;
  const branch = effect.direct ? featureBranch(feature) : taskBranch(feature, effect.task);
  const made = effect.resumed ? (await inspectBranch(context.repository, branch, effect.id))?.made : null;
  const sha = made ?? (await commitOnBranch(context, effect, branch));
  if (!sha) return null;
  const bundle = new Bundle();
  const checked = await stageChecks(context, { ...effect, sha }, bundle);
  const shown = await stageOnPull(context, effect, { head: branch, sha }, bundle);
  await bundle.send(context.repository);
  await checked();
  return { sha, pull: await shown() };
}
