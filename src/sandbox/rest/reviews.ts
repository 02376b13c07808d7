import * as z from "zod";
import { announce } from "../activity/events.ts";
import { lineComments, newReview, newThread, submitReview, type ThreadComment } from "../activity/reviews.ts";
import { hasRole } from "../auth.ts";
import { ApiError, found, invalid, parse } from "../errors.ts";
import { userJson } from "../json/accounts.ts";
import { lineCommentJson, pullSummaryJson, reviewJson } from "../json/pulls.ts";
import { type Account, type Credential, isPull, type Pull, type ReviewThread } from "../records.ts";
import { FULL_NAME, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { react, Text } from "./comments.ts";
import { pullOf } from "./pulls.ts";
import { BodyText, type Call, created, ok, paged, type Reply, type Route, route } from "./route.ts";

const STATES = { APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED", COMMENT: "COMMENTED" } as const;
const Remark = Text.extend({ path: z.string(), line: z.int().min(1) });
const NewLineComment = Remark.extend({ commit_id: z.string() });
const NewReview = z.object({
  event: z.enum(["APPROVE", "REQUEST_CHANGES", "COMMENT"]).optional(),
  body: BodyText.default(""),
  commit_id: z.string().optional(),
  comments: z.array(Remark).default([]),
});

export const checkMayJudge = wrappable((_world, by: Credential, pull: Pull): void => {
  if (pull.author === by.account)
    throw invalid("PullRequestReview", "event", "Can not approve or request changes on your own pull request");
});

function lineCommentIn(pulls: Pull[], id: number): ThreadComment {
  return found(pulls.flatMap(lineComments).find(({ comment }) => comment.id === id));
}

/** A comment outside a review gets a review of its own. */
function commentIn(call: Call, thread: ReviewThread): Reply {
  const { world, by } = call;
  const pull = pullOf(call);
  const { body } = parse(Text, call.body);
  submitReview(world, by, pull, newReview(world, by, "COMMENTED", pull.head.sha), [{ thread, body }]);
  return created(lineCommentJson(world, pull, thread, found(thread.comments.at(-1))));
}

function reply(call: Call, commentId: number): Reply {
  const { thread, comment } = lineCommentIn([pullOf(call)], commentId);
  if (comment !== thread.comments[0])
    throw invalid("PullRequestReviewComment", "in_reply_to", "Replies to replies are not supported");
  return commentIn(call, thread);
}

function reviewerNamed(world: World, pull: Pull, login: string): Account {
  const account = world.accounts.get(login.toLowerCase());
  if (account === pull.author) throw new ApiError(422, "Review cannot be requested from pull request author.");
  if (account && hasRole(account, "read")) return account;
  throw new ApiError(422, `Reviews may only be requested from collaborators. ${login} is not one of ${FULL_NAME}.`);
}

export const reviewRoutes: Route[] = [
  route("POST ~/pulls/{pull_number}/reviews", ["pull_requests:write", "none"], (call) => {
    const { world, by } = call;
    const pull = pullOf(call);
    const { event, body, commit_id = pull.head.sha, comments } = parse(NewReview, call.body);
    if (event && event !== "COMMENT") checkMayJudge(world, by, pull);
    const remarks = comments.map((remark) => ({
      thread: newThread(world, pull, commit_id, remark.path, remark.line),
      body: remark.body,
    }));
    const review = newReview(world, by, event ? STATES[event] : "PENDING", commit_id, body);
    // A pending review is a draft that nobody else sees.
    if (event) submitReview(world, by, pull, review, remarks);
    return ok(reviewJson(world, pull, review));
  }),

  route("GET ~/pulls/{pull_number}/reviews", "pull_requests:read", (call) => {
    const pull = pullOf(call);
    return paged(call, pull.reviews, (review) => reviewJson(call.world, pull, review));
  }),

  route("GET ~/pulls/{pull_number}/comments", "pull_requests:read", (call) => {
    const pull = pullOf(call);
    return paged(call, lineComments(pull), ({ thread, comment }) => lineCommentJson(call.world, pull, thread, comment));
  }),

  route("POST ~/pulls/{pull_number}/comments", ["pull_requests:write", "none"], (call) => {
    const { in_reply_to } = parse(z.object({ in_reply_to: z.int().optional() }), call.body);
    if (in_reply_to !== undefined) return reply(call, in_reply_to);
    const { commit_id, path, line } = parse(NewLineComment, call.body);
    return commentIn(call, newThread(call.world, pullOf(call), commit_id, path, line));
  }),

  route("POST ~/pulls/{pull_number}/comments/{comment_id}/replies", ["pull_requests:write", "none"], (call) =>
    reply(call, Number(call.param("comment_id"))),
  ),

  route("POST ~/pulls/comments/{comment_id}/reactions", ["pull_requests:write", "none"], (call) =>
    react(call, lineCommentIn(call.world.issues.filter(isPull), Number(call.param("comment_id"))).comment),
  ),

  route("POST ~/pulls/{pull_number}/requested_reviewers", "pull_requests:write", (call) => {
    const { world, by } = call;
    const pull = pullOf(call);
    const { reviewers } = parse(z.object({ reviewers: z.array(z.string()).min(1) }), call.body);
    for (const account of reviewers.map((login) => reviewerNamed(world, pull, login))) {
      if (pull.requestedReviewers.includes(account)) continue;
      pull.requestedReviewers.push(account);
      announce(world, by, pull, "review_requested", { requested_reviewer: userJson(world, account) });
    }
    return created(pullSummaryJson(world, pull));
  }),
];
