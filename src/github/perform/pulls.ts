import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { paragraphs, withinBytes } from "../../text/layout.ts";
import { intoTemplate, part, withNewParts } from "../../text/managed-parts.ts";
import { CI_NOTICE } from "../../views/pulls.ts";
import { type Bundle, type Staged, sendAlone } from "../bundle.ts";
import { asRefusal, unless } from "../errors.ts";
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
  resumed?: boolean;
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

const createdSchema = z.object({ pullRequest: z.object({ number: z.number() }) });

async function stageCreation(context: FeatureContext, pull: NewPull, bundle: Bundle): Promise<() => number> {
  const earlier = pull.resumed ? await existingPull(context, pull) : null;
  if (earlier) return () => earlier;
  const { head, base, title, draft } = pull;
  const body = withinBytes(intoTemplate(pullBody(context, pull.body), context.conventions.pullTemplate), BODY_BYTES);
  const input = { repositoryId: context.ids.repository, headRefName: head, baseRefName: base, title, draft, body };
  const reply = bundle.add("createPullRequest", input, "pullRequest { number }");
  return () => createdSchema.parse(reply()).pullRequest.number;
}

/** A branch that was just written may not be visible yet, and a pull request for it may be there already. */
async function untilCreated(context: FeatureContext, pull: NewPull, firstTry: () => number): Promise<number> {
  const again = (): Promise<number> =>
    sendAlone(context.repository, (bundle) => stageCreation(context, { ...pull, resumed: true }, bundle));
  for (let tries = 1; ; tries++) {
    try {
      return tries === 1 ? firstTry() : await again();
    } catch (error) {
      if (asRefusal(error)?.status !== 422 || tries === 3) throw error;
      await sleep(1000 * tries);
    }
  }
}

export async function stageNewPull(context: FeatureContext, pull: NewPull, bundle: Bundle): Promise<Staged<number>> {
  const created = await stageCreation(context, pull, bundle);
  return async () => {
    const number = await untilCreated(context, pull, created);
    await requestReview(context, number, pull.reviewer);
    return number;
  };
}

export async function stageFeaturePull(
  context: FeatureContext,
  { title, body, resumed }: EffectOf<"open-feature-pull">,
  bundle: Bundle,
): Promise<Staged<ResultOf<"open-feature-pull">>> {
  const head = featureBranch(context.state.feature);
  const base = context.state.base ?? context.trusted.branch;
  const opened = await stageNewPull(context, { head, base, title, body, draft: true, resumed }, bundle);
  return async () => ({ pull: await opened() });
}

export async function stagePullUpdate(
  context: FeatureContext,
  { pull, open, draft, body, base, reviewer }: Omit<EffectOf<"update-pull">, "type" | "id">,
  bundle: Bundle,
): Promise<Staged<void>> {
  const { octokit, names } = context.repository;
  const { data } = await octokit.rest.pulls.get({ ...names, pull_number: pull });
  if (data.merged) return () => undefined;
  const isOpen = open ?? data.state === "open";
  const text = body && withinBytes(withNewParts(data.body ?? "", pullBody(context, body)), BODY_BYTES);
  const fields = {
    ...(open !== undefined && { state: open ? "OPEN" : "CLOSED" }),
    ...(text !== undefined && text !== data.body && { body: text }),
    ...(isOpen && base !== undefined && base !== data.base.ref && { baseRefName: base }),
  };
  const target = { pullRequestId: data.node_id };
  const replies: (() => unknown)[] = [];
  if (Object.keys(fields).length > 0) replies.push(bundle.add("updatePullRequest", { ...target, ...fields }));
  if (draft !== undefined && isOpen && data.draft !== draft)
    replies.push(bundle.add(draft ? "convertPullRequestToDraft" : "markPullRequestReadyForReview", target));
  return async () => {
    for (const reply of replies) reply();
    if (isOpen && !data.requested_reviewers?.some(({ login }) => login === reviewer))
      await requestReview(context, pull, reviewer);
  };
}
