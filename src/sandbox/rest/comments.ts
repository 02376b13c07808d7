import * as z from "zod";
import { emit } from "../activity/events.ts";
import { newPost, setBody } from "../activity/issues.ts";
import { authorize } from "../auth.ts";
import { found, parse } from "../errors.ts";
import { userJson } from "../json/accounts.ts";
import { commentJson, issueJson, REACTIONS } from "../json/issues.ts";
import type { Comment, Issue, Payload } from "../records.ts";
import { now, type World } from "../world.ts";
import {
  BodyText,
  type Call,
  created,
  issueOf,
  NO_CONTENT,
  ok,
  paged,
  type Reply,
  type Route,
  route,
  updatedSince,
} from "./route.ts";

const READ = "issues|pull_requests:read";
const WRITE = "issues|pull_requests:write";
export const Text = z.object({ body: BodyText.refine((body) => body.trim() !== "", "Body cannot be blank") });

function commentOf({ world, param }: Call): [Issue, Comment] {
  const wanted = ({ id }: Comment): boolean => id === Number(param("comment_id"));
  const issue = found(world.issues.find(({ comments }) => comments.some(wanted)));
  return [issue, found(issue.comments.find(wanted))];
}

/** People may change their own comments, and with write access anyone's. */
function changeableCommentOf(call: Call): [Issue, Comment] {
  const [issue, comment] = commentOf(call);
  if (comment.author !== call.by.account) authorize(call.by, WRITE);
  return [issue, comment];
}

function announceComment({ world, by }: Call, issue: Issue, comment: Comment, fields: Payload): Payload {
  issue.updatedAt = now();
  const json = commentJson(world, issue, comment);
  emit(world, by, "issue_comment", { ...fields, issue: issueJson(world, issue), comment: json });
  return json;
}

function reactionJson(world: World, { id, user, content, createdAt }: Comment["reactions"][number]): Payload {
  return { id, node_id: `RE_${id}`, user: userJson(world, user), content, created_at: createdAt };
}

export function react({ world, by, body }: Call, { reactions }: Comment): Reply {
  const { content } = parse(z.object({ content: z.enum(REACTIONS) }), body);
  const earlier = reactions.find((reaction) => reaction.user === by.account && reaction.content === content);
  if (earlier) return ok(reactionJson(world, earlier));
  const reaction = { id: world.nextId(), user: by.account, content, createdAt: now() };
  reactions.push(reaction);
  return created(reactionJson(world, reaction));
}

export const commentRoutes: Route[] = [
  route("GET ~/issues/comments", READ, (call) => {
    const all = call.world.issues.flatMap((issue) => issue.comments.map((comment) => ({ issue, comment })));
    const listed = all.filter(({ comment }) => updatedSince(call, comment)).sort((a, b) => a.comment.id - b.comment.id);
    if (call.query.sort === "updated") listed.sort((a, b) => a.comment.updatedAt.localeCompare(b.comment.updatedAt));
    if (call.query.sort && call.query.direction === "desc") listed.reverse();
    return paged(call, listed, ({ issue, comment }) => commentJson(call.world, issue, comment));
  }),

  route("GET ~/issues/comments/{comment_id}", READ, (call) => ok(commentJson(call.world, ...commentOf(call)))),

  route("PATCH ~/issues/comments/{comment_id}", [WRITE, "none"], (call) => {
    const [issue, comment] = changeableCommentOf(call);
    const changes = { body: { from: comment.body } };
    setBody(call.by, comment, parse(Text, call.body).body);
    return ok(announceComment(call, issue, comment, { action: "edited", changes }));
  }),

  route("DELETE ~/issues/comments/{comment_id}", [WRITE, "none"], (call) => {
    const [issue, comment] = changeableCommentOf(call);
    issue.comments.splice(issue.comments.indexOf(comment), 1);
    announceComment(call, issue, comment, { action: "deleted" });
    return NO_CONTENT;
  }),

  route("GET ~/issues/comments/{comment_id}/reactions", READ, (call) =>
    paged(call, commentOf(call)[1].reactions, (reaction) => reactionJson(call.world, reaction)),
  ),

  route("POST ~/issues/comments/{comment_id}/reactions", [WRITE, "none"], (call) => react(call, commentOf(call)[1])),

  route("GET ~/issues/{issue_number}/comments", READ, (call) => {
    const issue = issueOf(call);
    const comments = issue.comments.filter((comment) => updatedSince(call, comment));
    return paged(call, comments, (comment) => commentJson(call.world, issue, comment));
  }),

  route("POST ~/issues/{issue_number}/comments", [WRITE, "none"], (call) => {
    const issue = issueOf(call);
    const comment = { ...newPost(call.world, call.by, parse(Text, call.body).body), reactions: [] };
    issue.comments.push(comment);
    return created(announceComment(call, issue, comment, { action: "created" }));
  }),
];
