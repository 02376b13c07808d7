import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { trailer } from "../../engine/names.ts";
import { blobIdsOf, filesOnTopOf, startsBranch } from "../../host/documents.ts";
import type { Repository } from "../client.ts";
import { asRefusal, unless } from "../errors.ts";
import { commitTexts, readerOf } from "../files.ts";
import { literal, nodesOf, queryRepository, StaleHead } from "../graphql.ts";
import { readPastLag } from "../lag.ts";
import type { Scene } from "../session.ts";

const MOST_TRIES = 8;

/** The branch's head, and the commit that an earlier try of this effect made, if any. Null without the branch. */
export async function inspectBranch(
  repository: Repository,
  branch: string,
  effectId: string,
): Promise<{ head: string; made: string | null } | null> {
  const history = nodesOf(z.object({ oid: z.string(), message: z.string() }));
  const { ref } = await queryRepository(
    repository,
    `ref(qualifiedName: ${literal(`refs/heads/${branch}`)}) { target { oid ... on Commit { history(first: 30) { nodes { oid message } } } } }`,
    z.object({ ref: z.object({ target: z.object({ oid: z.string(), history }) }).nullable() }),
  );
  const made = ref?.target.history.find(({ message }) => message.split("\n").includes(trailer(effectId)));
  return ref && { head: ref.target.oid, made: made?.oid ?? null };
}

/** False when the branch exists already. */
export async function createBranch({ octokit, names }: Repository, branch: string, sha: string): Promise<boolean> {
  try {
    await octokit.rest.git.createRef({ ...names, ref: `refs/heads/${branch}`, sha });
    return true;
  } catch (error) {
    if (/already exists/i.test(asRefusal(error)?.message ?? "")) return false;
    throw error;
  }
}

export async function mergeInto(
  { octokit, names }: Repository,
  branch: string,
  sha: string,
  message: string,
): Promise<ResultOf<"follow-default">> {
  const reply = await unless(
    [409],
    octokit.rest.repos.merge({ ...names, base: branch, head: sha, commit_message: message }),
  );
  return { conflict: reply === null, ...(reply?.status === 201 && { sha: reply.data.sha }) };
}

export async function commitDocuments(scene: Scene, effect: EffectOf<"commit">): Promise<ResultOf<"commit">> {
  const { repository } = scene;
  const branch = featureBranch(scene.state.feature);
  const blobIds = blobIdsOf(effect);
  for (let tries = 1; ; tries++) {
    const found = await readPastLag(
      () => inspectBranch(repository, branch, effect.id),
      (seen) => (seen ? seen.made !== null || (effect.onto ?? seen.head) === seen.head : startsBranch(effect)),
    );
    if (found?.made) return { sha: found.made, blobIds };
    if (found ? effect.onto !== undefined && effect.onto !== found.head : !startsBranch(effect)) return null;
    if (!found) await createBranch(repository, branch, scene.defaultHead);
    const expectedHead = found?.head ?? scene.defaultHead;
    const files = await filesOnTopOf(readerOf(repository), scene.state.feature, expectedHead, effect);
    try {
      return {
        sha: await commitTexts(repository, {
          branch,
          expectedHead,
          headline: effect.message,
          body: trailer(effect.id),
          files,
        }),
        blobIds,
        parent: expectedHead,
      };
    } catch (error) {
      if (!(error instanceof StaleHead) || tries === MOST_TRIES) throw error;
      await sleep(200 * tries);
    }
  }
}

export async function restoreBranch({ repository, state }: Scene, { sha }: EffectOf<"restore-branch">): Promise<void> {
  await createBranch(repository, featureBranch(state.feature), sha);
}

export async function followDefault(
  { repository, state }: Scene,
  { sha }: EffectOf<"follow-default">,
): Promise<ResultOf<"follow-default">> {
  return mergeInto(repository, featureBranch(state.feature), sha, "Merge the default branch");
}

export async function deleteBranch({ octokit, names }: Repository, branch: string): Promise<void> {
  await unless([404, 422], octokit.rest.git.deleteRef({ ...names, ref: `heads/${branch}` }));
}
