import { isUtf8 } from "node:buffer";
import { featureBranch, taskBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { trailer } from "../../engine/names.ts";
import { WORK_ARTIFACT, workResultSchema } from "../../engine/results.ts";
import { findTask } from "../../engine/state.ts";
import { type Change, digestOf, type FileMode } from "../../proof/change.ts";
import type { Repository } from "../client.ts";
import { asRefusal, Refusal } from "../errors.ts";
import { commitFiles } from "../files.ts";
import { StaleHead } from "../graphql.ts";
import { readPastLag } from "../lag.ts";
import { listArtifacts, readArtifact } from "../runs.ts";
import type { Scene } from "../session.ts";
import { createBranch, inspectBranch, mergeInto } from "./branches.ts";
import { postChecks } from "./checks.ts";
import { openPull, updatePull } from "./pulls.ts";

type Publish = EffectOf<"publish">;
type TreeEntry = { path: string; mode: FileMode; type: "blob" | "commit"; sha?: string | null; content?: string };

/** Text up to this size goes inside the tree request, which saves a write for each file. */
const INLINE_BYTES = 200_000;
/** GitHub documents no limit for a commit made in one request, so only small changes go that way. */
const PLAIN_BYTES = 1_000_000;

async function readChange({ repository, finishedRuns }: Scene, effect: Publish): Promise<Change> {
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

async function treeEntry(
  { octokit, names }: Repository,
  { path, mode, content }: Change["files"][number],
): Promise<TreeEntry> {
  const type = mode === "160000" ? "commit" : "blob";
  if (content === null) return { path, mode, type, sha: null };
  const bytes = Buffer.from(content, "base64");
  if (type === "commit") return { path, mode, type, sha: bytes.toString() };
  const isPlainText = bytes.length > 0 && bytes.length <= INLINE_BYTES && isUtf8(bytes) && !bytes.includes(0);
  if (isPlainText) return { path, mode, type, content: bytes.toString() };
  return {
    path,
    mode,
    type,
    sha: (await octokit.rest.git.createBlob({ ...names, content, encoding: "base64" })).data.sha,
  };
}

/** With no author and no committer given, GitHub signs the commit. */
async function createCommit(scene: Scene, effect: Publish, files: Change["files"]): Promise<string> {
  const { octokit, names } = scene.repository;
  const entries: TreeEntry[] = [];
  for (const file of files) entries.push(await treeEntry(scene.repository, file));
  const base = await octokit.rest.git.getCommit({ ...names, commit_sha: effect.base });
  const tree = await octokit.rest.git.createTree({ ...names, base_tree: base.data.tree.sha, tree: entries });
  const message = `${effect.title}\n\n${trailer(effect.id)}`;
  return (await octokit.rest.git.createCommit({ ...names, message, tree: tree.data.sha, parents: effect.parents })).data
    .sha;
}

/** Never forced, so nobody's commits are overwritten. False when the branch has moved on or is gone. */
async function fastForward({ octokit, names }: Repository, branch: string, sha: string): Promise<boolean> {
  try {
    await octokit.rest.git.updateRef({ ...names, ref: `heads/${branch}`, sha, force: false });
    return true;
  } catch (error) {
    if (/not a fast.forward|does not exist/i.test(asRefusal(error)?.message ?? "")) return false;
    throw error;
  }
}

async function moveBranch({ repository }: Scene, effect: Publish, branch: string, sha: string): Promise<boolean> {
  if (effect.direct)
    return (
      (await fastForward(repository, branch, sha)) ||
      !(await mergeInto(repository, branch, sha, `Merge ${effect.title}`)).conflict
    );
  const startsBranch = effect.parents[0] === effect.base;
  return (startsBranch && (await createBranch(repository, branch, sha))) || fastForward(repository, branch, sha);
}

/** One request that both commits and moves the branch. It knows no modes and one parent. Null when it does not fit. */
async function commitPlainly(
  { repository }: Scene,
  effect: Publish,
  branch: string,
  files: Change["files"],
): Promise<string | null> {
  const size = files.reduce((sum, { content }) => sum + (content?.length ?? 0), 0);
  const isPlain = size <= PLAIN_BYTES && files.every(({ mode }) => mode === "100644");
  if (!isPlain || effect.parents[0] !== effect.base) return null;
  if (!effect.direct) await createBranch(repository, branch, effect.base);
  const commit = { branch, expectedHead: effect.base, headline: effect.title, body: trailer(effect.id), files };
  return commitFiles(repository, commit).catch((error: unknown) => {
    if (error instanceof StaleHead || asRefusal(error)) return null;
    throw error;
  });
}

/** Null when someone else moved the branch. */
async function commitOnBranch(scene: Scene, effect: Publish, branch: string): Promise<string | null> {
  const withheld = new Set(effect.withheld);
  const files = (await readChange(scene, effect)).files.filter(({ path }) => !withheld.has(path));
  const plain = await commitPlainly(scene, effect, branch, files);
  if (plain) return plain;
  const sha = await createCommit(scene, effect, files);
  return (await moveBranch(scene, effect, branch, sha)) ? sha : null;
}

async function showOnPull(scene: Scene, effect: Publish, branch: string, sha: string): Promise<number | null> {
  const { title, body, ending } = effect;
  const draft = ending !== "proven";
  const pull = findTask(scene.state, effect.task)?.pull ?? null;
  if (pull !== null) await updatePull(scene, { pull, body, draft });
  const needsOne = pull === null && !effect.direct && ["proven", "failed", "unverified"].includes(ending);
  return needsOne
    ? openPull(
        scene,
        { head: branch, sha, base: featureBranch(scene.state.feature), title, body, draft },
        effect.resumed,
      )
    : pull;
}

export async function publish(scene: Scene, effect: Publish): Promise<ResultOf<"publish">> {
  const { feature } = scene.state;
  const branch = effect.direct ? featureBranch(feature) : taskBranch(feature, effect.task);
  const made = effect.resumed ? (await inspectBranch(scene.repository, branch, effect.id))?.made : null;
  const sha = made ?? (await commitOnBranch(scene, effect, branch));
  if (!sha) return null;
  await postChecks(scene, sha, effect);
  return { sha, pull: await showOnPull(scene, effect, branch, sha) };
}
