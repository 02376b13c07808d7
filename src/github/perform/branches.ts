import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { trailer } from "../../engine/names.ts";
import { blobIdsOf, filesOnTopOf, startsBranch } from "../../host/documents.ts";
import { messageOf } from "../../system/errors.ts";
import { BRANCH_RULE } from "../../views/refusals.ts";
import { StaleHead } from "../bundle.ts";
import type { Repository } from "../client.ts";
import { commitFiles, createBranch, textFiles } from "../commits.ts";
import { statusOf, unless } from "../errors.ts";
import { readerOf } from "../files.ts";
import { literal, nodesOf, queryRepository } from "../graphql.ts";
import { readPastLag } from "../lag.ts";
import type { FeatureContext } from "../session.ts";
import { trailersOf } from "./trailers.ts";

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

export async function mergeInto(
  { octokit, names }: Repository,
  branch: string,
  sha: string,
  message: string,
): Promise<ResultOf<"follow-default">> {
  try {
    const reply = await octokit.rest.repos.merge({ ...names, base: branch, head: sha, commit_message: message });
    return { conflict: false, ...(reply.status === 201 && { sha: reply.data.sha }) };
  } catch (error) {
    // A branch rule may refuse with the same status.
    if (statusOf(error) === 409 && !BRANCH_RULE.test(messageOf(error))) return { conflict: true };
    throw error;
  }
}

export async function commitDocuments(
  context: FeatureContext,
  effect: EffectOf<"commit">,
): Promise<ResultOf<"commit">> {
  const { repository } = context;
  const branch = featureBranch(context.state.feature);
  const blobIds = blobIdsOf(effect);
  for (let tries = 1; ; tries++) {
    const found = await readPastLag(
      () => inspectBranch(repository, branch, effect.id),
      (seen) => (seen ? seen.made !== null || (effect.onto ?? seen.head) === seen.head : startsBranch(effect)),
    );
    if (found?.made) return { sha: found.made, blobIds };
    if (found ? effect.onto !== undefined && effect.onto !== found.head : !startsBranch(effect)) return null;
    const expectedHead = found?.head ?? (await context.readBase()).head;
    const files = textFiles(await filesOnTopOf(readerOf(repository), context.state.feature, expectedHead, effect));
    const commit = {
      branch,
      expectedHead,
      createIn: found ? undefined : context.ids.repository,
      headline: effect.message,
      body: await trailersOf(context, effect.id),
      files,
    };
    try {
      return { sha: await commitFiles(repository, commit), blobIds, parent: expectedHead };
    } catch (error) {
      if (!(error instanceof StaleHead) || tries === MOST_TRIES) throw error;
      await sleep(200 * tries);
    }
  }
}

export async function restoreBranch(
  { repository, state }: FeatureContext,
  { sha }: EffectOf<"restore-branch">,
): Promise<void> {
  await createBranch(repository, featureBranch(state.feature), sha);
}

export async function followBase(
  { repository, state }: FeatureContext,
  { sha }: EffectOf<"follow-default">,
): Promise<ResultOf<"follow-default">> {
  const branch = featureBranch(state.feature);
  const message = state.base ? `Merge ${state.base}` : "Merge the default branch";
  const merged = await mergeInto(repository, branch, sha, message);
  if (!merged.conflict || !state.tasks.some((task) => task.mergesBase)) return merged;
  const range = { ...repository.names, basehead: `${sha}...${branch}` };
  const { files = [] } = (await repository.octokit.rest.repos.compareCommitsWithBasehead(range)).data;
  return {
    ...merged,
    files: files.flatMap(({ filename, previous_filename }) => [filename, previous_filename ?? []].flat()),
  };
}

export async function deleteBranch({ octokit, names }: Repository, branch: string): Promise<void> {
  await unless([404, 422], octokit.rest.git.deleteRef({ ...names, ref: `heads/${branch}` }));
}
