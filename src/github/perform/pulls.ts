import { setTimeout as sleep } from "node:timers/promises";
import { featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { paragraphs, withinBytes } from "../../text/layout.ts";
import { intoTemplate, part, withNewParts } from "../../text/managed-parts.ts";
import { CI_NOTICE } from "../../views/pulls.ts";
import { asRefusal, unless } from "../errors.ts";
import { mutate } from "../graphql.ts";
import type { FeatureContext } from "../session.ts";
import { BODY_BYTES } from "./comments.ts";

interface NewPull {
  head: string;
  base: string;
  sha?: string;
  title: string;
  body: string;
  draft: boolean;
  reviewer?: string;
}

function pullBody({ usesWorkflowToken }: FeatureContext, text: string): string {
  return paragraphs(text, usesWorkflowToken && part("ci", "", CI_NOTICE));
}

/** GitHub refuses someone who may no longer review here, and then there is nobody to tell. */
async function requestReview(
  { repository: { octokit, names } }: FeatureContext,
  pull: number,
  reviewer?: string,
): Promise<void> {
  if (reviewer)
    await unless(
      [403, 422],
      octokit.rest.pulls.requestReviewers({ ...names, pull_number: pull, reviewers: [reviewer] }),
    );
}

/** The open pull request for these branches, or one that a person merged or closed at exactly this head. */
async function existingPull(
  { repository: { octokit, names } }: FeatureContext,
  { head, base, sha }: NewPull,
): Promise<number | null> {
  const { data } = await octokit.rest.pulls.list({ ...names, head: `${names.owner}:${head}`, base, state: "all" });
  return data.find((pull) => pull.state === "open" || pull.head.sha === sha)?.number ?? null;
}

async function createPull(context: FeatureContext, pull: NewPull, resumed = false): Promise<number> {
  const { octokit, names } = context.repository;
  const { head, base, title, draft } = pull;
  const body = withinBytes(intoTemplate(pullBody(context, pull.body), context.conventions.pullTemplate), BODY_BYTES);
  for (let tries = 1; ; tries++) {
    const earlier = resumed || tries > 1 ? await existingPull(context, pull) : null;
    if (earlier) return earlier;
    try {
      return (await octokit.rest.pulls.create({ ...names, head, base, title, draft, body })).data.number;
    } catch (error) {
      // A branch that was just written may not be visible yet.
      if (![404, 422].includes(asRefusal(error)?.status ?? 0) || tries === 3) throw error;
      await sleep(1000 * tries);
    }
  }
}

export async function openPull(context: FeatureContext, pull: NewPull, resumed = false): Promise<number> {
  const number = await createPull(context, pull, resumed);
  await requestReview(context, number, pull.reviewer);
  return number;
}

export async function openFeaturePull(
  context: FeatureContext,
  { title, body, resumed }: EffectOf<"open-feature-pull">,
): Promise<ResultOf<"open-feature-pull">> {
  const head = featureBranch(context.state.feature);
  const base = context.state.base ?? context.trusted.branch;
  return { pull: await openPull(context, { head, base, title, body, draft: true }, resumed) };
}

const SET_DRAFT =
  "mutation($input: ConvertPullRequestToDraftInput!) { convertPullRequestToDraft(input: $input) { clientMutationId } }";
const SET_READY =
  "mutation($input: MarkPullRequestReadyForReviewInput!) { markPullRequestReadyForReview(input: $input) { clientMutationId } }";

export async function updatePull(
  context: FeatureContext,
  { pull, open, draft, body, base, reviewer }: Omit<EffectOf<"update-pull">, "type" | "id">,
): Promise<void> {
  const { octokit, names } = context.repository;
  const target = { ...names, pull_number: pull };
  const { data } = await octokit.rest.pulls.get(target);
  if (data.merged) return;
  const isOpen = open ?? data.state === "open";
  const text = body && withinBytes(withNewParts(data.body ?? "", pullBody(context, body)), BODY_BYTES);
  const fields = {
    ...(open !== undefined && { state: open ? ("open" as const) : ("closed" as const) }),
    ...(text !== undefined && text !== data.body && { body: text }),
    ...(isOpen && base !== undefined && base !== data.base.ref && { base }),
  };
  if (Object.keys(fields).length > 0) await octokit.rest.pulls.update({ ...target, ...fields });
  if (draft !== undefined && isOpen && data.draft !== draft)
    await mutate(context.repository, draft ? SET_DRAFT : SET_READY, { pullRequestId: data.node_id });
  if (isOpen && !data.requested_reviewers?.some(({ login }) => login === reviewer))
    await requestReview(context, pull, reviewer);
}

export async function mergePull(
  { repository: { octokit, names } }: FeatureContext,
  effect: EffectOf<"merge">,
): Promise<ResultOf<"merge">> {
  const target = { ...names, pull_number: effect.pull };
  // One commit for each task, which the feature's merge keeps. A repository may allow only some methods.
  const methods: ("squash" | "merge" | "rebase")[] =
    effect.task || effect.squash ? ["squash", "merge", "rebase"] : ["merge", "squash", "rebase"];
  for (let tries = 1; ; tries++) {
    try {
      await octokit.rest.pulls.merge({ ...target, sha: effect.sha, merge_method: methods[0] });
      return { merged: true };
    } catch (error) {
      const refusal = asRefusal(error);
      if (!refusal) throw error;
      if (/not allowed/i.test(refusal.message) && methods.length > 1) methods.shift();
      else if (/base branch was modified/i.test(refusal.message) && tries < 5) await sleep(1000 * tries);
      else {
        const { data } = await octokit.rest.pulls.get(target);
        return data.merged
          ? { merged: true }
          : { merged: false, conflict: data.mergeable === false, message: refusal.message };
      }
    }
  }
}
