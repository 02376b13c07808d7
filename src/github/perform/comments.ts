import * as z from "zod";
import type { EffectOf } from "../../engine/effects.ts";
import { marker } from "../../engine/names.ts";
import { withinBytes } from "../../text/layout.ts";
import type { Bundle, Staged } from "../bundle.ts";
import type { Repository } from "../client.ts";
import { unless } from "../errors.ts";
import type { FeatureContext, NodeIds } from "../session.ts";

/** GitHub takes 65,536 characters, and a character is at least a byte. */
export const BODY_BYTES = 65_000;

export function commentBody(mark: string, text: string): string {
  return `${mark}\n${withinBytes(text, BODY_BYTES)}`;
}

/** Anyone can type a marker, but only a bot's counts. */
function isOurs(item: { body?: string | null; user: { type: string } | null }, mark: string): boolean {
  return item.user?.type === "Bot" && item.body?.startsWith(mark) === true;
}

interface NewComment {
  id: string;
  body: string;
  resumed?: boolean;
}

async function postedEarlier(
  { octokit, names }: Repository,
  issue: number,
  { id, resumed }: NewComment,
): Promise<{ id: number } | null> {
  if (!resumed) return null;
  const all = await octokit.paginate(octokit.rest.issues.listComments, {
    ...names,
    issue_number: issue,
    per_page: 100,
  });
  const found = all.find((comment) => isOurs(comment, marker(id)));
  return found ? { id: found.id } : null;
}

export async function postComment(repository: Repository, issue: number, comment: NewComment): Promise<{ id: number }> {
  const earlier = await postedEarlier(repository, issue, comment);
  if (earlier) return earlier;
  const { octokit, names } = repository;
  const body = commentBody(marker(comment.id), comment.body);
  return { id: (await octokit.rest.issues.createComment({ ...names, issue_number: issue, body })).data.id };
}

const addedSchema = z.object({ commentEdge: z.object({ node: z.object({ fullDatabaseId: z.coerce.number() }) }) });

/** A mutation needs GraphQL's id of the place, which is known only for the feature's issue. */
export function canBundleComment(ids: NodeIds, { on }: EffectOf<"comment">): boolean {
  return on === undefined && ids.issue !== undefined;
}

export async function stageComment(
  { repository, state, ids }: FeatureContext,
  effect: EffectOf<"comment">,
  bundle: Bundle,
): Promise<Staged<{ id: number }>> {
  const earlier = await postedEarlier(repository, state.issue, effect);
  if (earlier) return () => earlier;
  const input = { subjectId: ids.issue, body: commentBody(marker(effect.id), effect.body) };
  const reply = bundle.add("addComment", input, "commentEdge { node { fullDatabaseId } }");
  return () => ({ id: addedSchema.parse(reply()).commentEdge.node.fullDatabaseId });
}

async function replyInThread(
  { octokit, names }: Repository,
  { id, body, resumed }: EffectOf<"comment">,
  pull: number,
  thread: number,
): Promise<{ id: number }> {
  const target = { ...names, pull_number: pull };
  const earlier = resumed
    ? await octokit.paginate(octokit.rest.pulls.listReviewComments, { ...target, per_page: 100 })
    : [];
  const found = earlier.find((comment) => isOurs(comment, marker(id)));
  const reply = { ...target, comment_id: thread, body: commentBody(marker(id), body) };
  return { id: found?.id ?? (await octokit.rest.pulls.createReplyForReviewComment(reply)).data.id };
}

export function comment({ repository, state }: FeatureContext, effect: EffectOf<"comment">): Promise<{ id: number }> {
  const { pull, thread } = effect.on ?? {};
  if (pull !== undefined && thread !== undefined) return replyInThread(repository, effect, pull, thread);
  return postComment(repository, pull ?? state.issue, effect);
}

export async function closeIssue({ repository: { octokit, names }, state }: FeatureContext): Promise<void> {
  await octokit.rest.issues.update({ ...names, issue_number: state.issue, state: "closed", state_reason: "completed" });
}

export function canBundleReaction(ids: NodeIds, { comment, isOnLine }: EffectOf<"react">): boolean {
  return !isOnLine && ids.comments.has(comment);
}

export function stageReaction({ ids }: { ids: NodeIds }, effect: EffectOf<"react">, bundle: Bundle): () => void {
  const content = effect.content === "+1" ? "THUMBS_UP" : "CONFUSED";
  const reply = bundle.add("addReaction", { subjectId: ids.comments.get(effect.comment), content });
  return () => void reply();
}

export async function react(
  { repository: { octokit, names } }: FeatureContext,
  effect: EffectOf<"react">,
): Promise<void> {
  const { reactions } = octokit.rest;
  const reaction = { ...names, comment_id: effect.comment, content: effect.content };
  await (effect.isOnLine
    ? reactions.createForPullRequestReviewComment(reaction)
    : reactions.createForIssueComment(reaction));
}

/** GitHub is not documented to create a label that is unknown to it, so a refusal has them created first. */
async function withLabels<T>({ octokit, names }: Repository, labels: string[], request: () => Promise<T>): Promise<T> {
  const reply = await unless([404, 422], request());
  if (reply) return reply;
  for (const name of labels) await unless([422], octokit.rest.issues.createLabel({ ...names, name }));
  return request();
}

/** A label that is to be added may not exist yet, and so has no id. */
export function canBundleLabels(ids: NodeIds, { add, remove }: EffectOf<"labels">): boolean {
  return add.length === 0 && remove.every((name) => ids.labels.has(name));
}

export function stageLabelRemoval({ ids }: FeatureContext, { remove }: EffectOf<"labels">, bundle: Bundle): () => void {
  const labelIds = remove.map((name) => ids.labels.get(name));
  const reply = bundle.add("removeLabelsFromLabelable", { labelableId: ids.issue, labelIds });
  return () => void reply();
}

export async function changeLabels(
  { repository, state }: FeatureContext,
  { add, remove }: EffectOf<"labels">,
): Promise<void> {
  const { octokit, names } = repository;
  const target = { ...names, issue_number: state.issue };
  if (add.length > 0)
    await withLabels(repository, add, () => octokit.rest.issues.addLabels({ ...target, labels: add }));
  for (const name of remove) await unless([404], octokit.rest.issues.removeLabel({ ...target, name }));
}

export async function createIssue(
  { repository, state }: FeatureContext,
  effect: EffectOf<"create-issue">,
): Promise<{ number: number }> {
  const { octokit, names } = repository;
  const { title, labels } = effect;
  const mark = marker(effect.id);
  const body = commentBody(mark, effect.body);
  const recent = effect.resumed
    ? await octokit.rest.issues.listForRepo({ ...names, labels: labels.join(","), state: "all", per_page: 100 })
    : null;
  const issue =
    recent?.data.find((candidate) => isOurs(candidate, mark)) ??
    (await withLabels(repository, labels, () => octokit.rest.issues.create({ ...names, title, labels, body }))).data;
  // The body links the two as well, so a server without sub-issues loses little.
  if (effect.isPart)
    await unless(
      [404, 422],
      octokit.rest.issues.addSubIssue({ ...names, issue_number: state.issue, sub_issue_id: issue.id }),
    );
  return { number: issue.number };
}
