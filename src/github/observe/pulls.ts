import * as z from "zod";
import type { PullFacts, Remark, ReviewThread } from "../../engine/facts.ts";
import { isMarked } from "../../engine/names.ts";
import { clip, visibleText } from "../../text/visible-text.ts";
import type { Repository } from "../client.ts";
import { ACTOR, literal, nodesOf, queryRepository } from "../graphql.ts";
import { CHECKS, checksSchema, ciOf, type FailedCheck } from "./ci.ts";

const COMMENT_LENGTH = 10_000;
const POST = `fullDatabaseId body author ${ACTOR} editor ${ACTOR}`;
const threadsField = (after: string): string => `reviewThreads(first: 100${after}) {
  pageInfo { hasNextPage endCursor }
  nodes { isResolved path line originalLine comments(first: 50) { totalCount nodes { ${POST} createdAt diffHunk pullRequestReview { fullDatabaseId } } } }
}`;

export const PULL = `{
  state isDraft mergeable headRefOid headRefName baseRefName
  comments(last: 50) { nodes { ${POST} createdAt } }
  reviews(last: 100) { nodes { ${POST} state submittedAt } }
  ${threadsField("")}
  commits(last: 1) { nodes { commit { ${CHECKS} } } }
}`;

const actor = z.object({ __typename: z.string(), login: z.string() }).nullish();
const id = z.coerce.number();
const postSchema = z.object({ fullDatabaseId: id, body: z.string(), author: actor, editor: actor });
const lineCommentSchema = postSchema.extend({
  createdAt: z.string(),
  diffHunk: z.string(),
  pullRequestReview: z.object({ fullDatabaseId: id }).nullable(),
});
const threadSchema = z.object({
  isResolved: z.boolean(),
  path: z.string(),
  line: z.number().nullable(),
  originalLine: z.number().nullable(),
  comments: z.object({ totalCount: z.number(), nodes: z.array(lineCommentSchema) }),
});
const threadsSchema = z.object({
  pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullable() }),
  nodes: z.array(threadSchema),
});

export const pullSchema = z.object({
  state: z.enum(["OPEN", "MERGED", "CLOSED"]),
  isDraft: z.boolean(),
  mergeable: z.string(),
  headRefOid: z.string(),
  headRefName: z.string(),
  baseRefName: z.string(),
  comments: nodesOf(postSchema.extend({ createdAt: z.string() })),
  reviews: nodesOf(postSchema.extend({ state: z.string(), submittedAt: z.string().nullable() })),
  reviewThreads: threadsSchema,
  commits: nodesOf(z.object({ commit: checksSchema })),
});

type Post = z.infer<typeof postSchema>;
type ThreadNode = z.infer<typeof threadSchema>;
export type PullNode = z.infer<typeof pullSchema>;

function wordsOf({ body, author, editor }: Post): ReviewThread["comments"][number] {
  const isBot = author?.__typename === "Bot";
  return {
    author: author && !isBot ? author.login : null,
    bot: isBot ? author.login : null,
    editor: editor && editor.login !== author?.login ? editor.login : null,
    body: clip(visibleText(body), COMMENT_LENGTH),
  };
}

function toRemark(place: Remark["place"], post: Post, sentAt: string | null): Remark {
  const { author, editor, body } = wordsOf(post);
  const { fullDatabaseId } = post;
  return {
    place,
    id: fullDatabaseId,
    key: `${place} ${fullDatabaseId}`,
    author,
    editor,
    body,
    sentAt: sentAt ?? undefined,
  };
}

function toThread({ isResolved, path, line, originalLine, comments }: ThreadNode): ReviewThread {
  const [first] = comments.nodes;
  const theirs = comments.nodes.filter(({ body }) => !isMarked(body));
  const last = comments.nodes.at(-1);
  const isAnswered = last?.author?.__typename === "Bot" && isMarked(last.body);
  return {
    id: first?.fullDatabaseId ?? 0,
    path,
    line: line ?? originalLine,
    hunk: first?.diffHunk ?? "",
    isResolved,
    isCut: comments.totalCount > comments.nodes.length || theirs.some(({ body }) => body.length > COMMENT_LENGTH),
    ...(isAnswered && { lastAnswer: clip(visibleText(last.body).trim(), 1000) }),
    comments: theirs.map(wordsOf),
  };
}

function remarksOf(pull: PullNode, threads: ThreadNode[]): Remark[] {
  const onLines = threads.flatMap(({ comments: { nodes } }) =>
    nodes.map((comment) => ({
      ...toRemark("line", comment, comment.createdAt),
      thread: nodes[0]?.fullDatabaseId,
      review: comment.pullRequestReview?.fullDatabaseId,
    })),
  );
  return [
    ...pull.comments.map((comment) => toRemark("comment", comment, comment.createdAt)),
    ...onLines,
    ...pull.reviews.map((review) => toRemark("review", review, review.submittedAt)),
  ]
    .filter(({ author }) => author !== null)
    .sort((first, second) => (first.sentAt ?? "").localeCompare(second.sentAt ?? ""));
}

async function allThreads(repository: Repository, number: number, pull: PullNode): Promise<ThreadNode[]> {
  let page = pull.reviewThreads;
  const threads = [...page.nodes];
  while (page.pageInfo.hasNextPage) {
    const field = `pullRequest(number: ${number}) { ${threadsField(`, after: ${literal(page.pageInfo.endCursor)}`)} }`;
    const schema = z.object({ pullRequest: z.object({ reviewThreads: threadsSchema }) });
    page = (await queryRepository(repository, field, schema)).pullRequest.reviewThreads;
    threads.push(...page.nodes);
  }
  return threads;
}

/** With what is needed to read its failures' logs. */
export type ReadPull = PullFacts & { ci: { failures: FailedCheck[] } };

export async function toPullFacts(repository: Repository, number: number, pull: PullNode): Promise<ReadPull> {
  const threads = await allThreads(repository, number, pull);
  const inForce = pull.reviews.filter(
    ({ state, author }, index) =>
      state === "CHANGES_REQUESTED" &&
      !pull.reviews.slice(index).some((later) => later.author?.login === author?.login && later.state === "APPROVED"),
  );
  return {
    state: ({ OPEN: "open", MERGED: "merged", CLOSED: "closed" } as const)[pull.state],
    branch: pull.headRefName,
    head: pull.headRefOid,
    base: pull.baseRefName,
    draft: pull.isDraft,
    conflicting: pull.mergeable === "UNKNOWN" ? null : pull.mergeable === "CONFLICTING",
    reviews: inForce.map((review) => toRemark("review", review, review.submittedAt)),
    remarks: remarksOf(pull, threads),
    threads: threads.map(toThread),
    isDetailed: false,
    ci: ciOf(pull.commits[0]?.commit),
  };
}
