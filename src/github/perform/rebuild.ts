import { featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { styled } from "../../engine/subjects.ts";
import { documentsAt } from "../../host/documents.ts";
import { sendAlone } from "../bundle.ts";
import type { Repository } from "../client.ts";
import { createBranch, createCommit } from "../commits.ts";
import { readerOf } from "../files.ts";
import { headOf } from "../observe/base.ts";
import type { FeatureContext } from "../session.ts";
import { mergeInto } from "./branches.ts";
import { stagePullUpdate } from "./pulls.ts";
import { trailersOf } from "./trailers.ts";

// The only writes that move a branch anywhere but forward. Neither branch holds anybody's code of its own.

async function setBranch(repository: Repository, branch: string, sha: string): Promise<void> {
  if (await createBranch(repository, branch, sha)) return;
  await repository.octokit.rest.git.updateRef({ ...repository.names, ref: `heads/${branch}`, sha, force: true });
}

/** Starts the feature's branch again on another base, with its documents alone, so that none of the old base comes along. */
export async function changeBase(
  context: FeatureContext,
  effect: EffectOf<"change-base">,
): Promise<ResultOf<"change-base">> {
  const { repository, state, conventions } = context;
  const baseHead = await headOf(repository, effect.branch);
  if (baseHead === null) return null;
  if (state.head === null) return { baseHead, sha: null };
  const branch = featureBranch(state.feature);
  const files = await documentsAt(
    readerOf(repository),
    state.feature,
    (await headOf(repository, branch)) ?? state.head,
  );
  const subject = styled({ facts: { conventions } }, "docs", `Start again from ${effect.branch}`);
  const message = `${subject}\n\n${await trailersOf(context, effect.id)}`;
  const sha = await createCommit(repository, { base: baseHead, parents: [baseHead], message, files });
  await setBranch(repository, branch, sha);
  const { pull } = state;
  if (pull !== null)
    await sendAlone(repository, (bundle) => stagePullUpdate(context, { pull, base: effect.branch }, bundle));
  return { baseHead, sha };
}

export async function join(
  { repository }: FeatureContext,
  { branch, heads }: EffectOf<"join">,
): Promise<ResultOf<"join">> {
  let [joined = "", ...others] = heads;
  await setBranch(repository, branch, joined);
  for (const head of others) {
    const { conflict, sha } = await mergeInto(repository, branch, head, "Merge a task that this one builds on");
    if (conflict) return { joined: null };
    joined = sha ?? joined;
  }
  return { joined };
}
