import * as z from "zod";
import type { Comment, IssueFacts } from "../../engine/facts.ts";
import { hasLabel, PLAN_LABEL } from "../../engine/labels.ts";
import { isMarked } from "../../engine/names.ts";
import type { State } from "../../engine/state.ts";
import { visibleText, withoutComments } from "../../text/visible-text.ts";
import type { Repository } from "../client.ts";
import { ACTOR, literal, nodesOf, personSchema, queryRepository } from "../graphql.ts";

const commentsField = (range: string): string => `comments(${range}) {
  pageInfo { hasPreviousPage startCursor }
  nodes { id fullDatabaseId body createdAt author ${ACTOR} editor ${ACTOR} }
}`;

const commentsSchema = z.object({
  pageInfo: z.object({ hasPreviousPage: z.boolean(), startCursor: z.string().nullable() }),
  nodes: z.array(
    z.object({
      id: z.string(),
      fullDatabaseId: z.coerce.number(),
      body: z.string(),
      createdAt: z.string(),
      author: personSchema,
      editor: z.object({ login: z.string() }).nullable(),
    }),
  ),
});

export function issueField(number: number): string {
  return `issue(number: ${number}) {
    id title body state author ${ACTOR}
    labels(first: 100) { nodes { id name } }
    timelineItems(last: 30, itemTypes: [LABELED_EVENT]) { nodes { ... on LabeledEvent { id actor ${ACTOR} label { name } } } }
    ${commentsField("last: 30")}
  }`;
}

const named = z.object({ name: z.string() });
export const issueSchema = z
  .object({
    id: z.string(),
    title: z.string(),
    body: z.string(),
    state: z.string(),
    author: personSchema,
    labels: nodesOf(named.extend({ id: z.string() })),
    timelineItems: nodesOf(z.object({ id: z.string(), actor: personSchema, label: named })),
    comments: commentsSchema,
  })
  .nullable();
export type IssueNode = NonNullable<z.infer<typeof issueSchema>>;
type CommentNode = IssueNode["comments"]["nodes"][number];

/** Pages backwards until it reaches a comment that has been dealt with and can no longer change anything. */
async function commentsSince(
  repository: Repository,
  state: State,
  latest: IssueNode["comments"],
): Promise<CommentNode[]> {
  const oldestNeeded = Math.min(state.cursor.comment, ...Object.keys(state.replies).map(Number));
  let { nodes, pageInfo } = latest;
  while (pageInfo.hasPreviousPage && (nodes[0]?.fullDatabaseId ?? 0) > oldestNeeded) {
    const field = `issue(number: ${state.issue}) { ${commentsField(`last: 100, before: ${literal(pageInfo.startCursor)}`)} }`;
    const { issue } = await queryRepository(
      repository,
      field,
      z.object({ issue: z.object({ comments: commentsSchema }) }),
    );
    nodes = [...issue.comments.nodes, ...nodes];
    pageInfo = issue.comments.pageInfo;
  }
  return nodes;
}

function toComment({ fullDatabaseId, body, createdAt, author, editor }: CommentNode): Comment {
  const isForeign = author === null || isMarked(body);
  return {
    id: fullDatabaseId,
    author: isForeign ? null : author,
    editor: editor && editor.login !== author ? editor.login : null,
    sentAt: createdAt,
    body: isForeign ? "" : visibleText(body),
  };
}

export async function toIssueFacts(repository: Repository, state: State, issue: IssueNode): Promise<IssueFacts> {
  const labels = issue.labels.map(({ name }) => name);
  const labelled = issue.timelineItems.findLast(({ label }) => label.name.toLowerCase() === PLAN_LABEL);
  return {
    title: withoutComments(issue.title),
    body: visibleText(issue.body),
    author: issue.author,
    open: issue.state === "OPEN",
    labels,
    comments: (await commentsSince(repository, state, issue.comments)).map(toComment),
    planLabel: labelled && hasLabel(labels, PLAN_LABEL) ? { id: labelled.id, sender: labelled.actor } : null,
  };
}
