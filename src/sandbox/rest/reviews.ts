import * as z from "zod";
import { emit } from "../activity/events.ts";
import { invalid, parse } from "../errors.ts";
import { branchDiff } from "../git/diff.ts";
import { pullSummaryJson, reviewCommentsJson, reviewJson } from "../json/pulls.ts";
import type { Credential, Pull, Review } from "../records.ts";
import { now } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { pullOf } from "./pulls.ts";
import { BodyText, ok, paged, type Route, route } from "./route.ts";

const STATES = { APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED", COMMENT: "COMMENTED" } as const;
const NewReview = z.object({
  event: z.enum(["APPROVE", "REQUEST_CHANGES", "COMMENT"]).optional(),
  body: BodyText.default(""),
  commit_id: z.string().optional(),
  comments: z.array(z.object({ path: z.string(), line: z.int().min(1), body: BodyText })).default([]),
});

export const checkMayJudge = wrappable((_world, by: Credential, pull: Pull): void => {
  if (pull.author === by.account)
    throw invalid("PullRequestReview", "event", "Can not approve or request changes on your own pull request");
});

export const reviewRoutes: Route[] = [
  route("POST ~/pulls/{pull_number}/reviews", ["pull_requests:write", "none"], (call) => {
    const { world, by } = call;
    const pull = pullOf(call);
    const { event, body, commit_id = pull.head.sha, comments } = parse(NewReview, call.body);
    if (event && event !== "COMMENT") checkMayJudge(world, by, pull);
    const changed = branchDiff(world.git, pull.base.sha, commit_id).map(({ filename }) => filename);
    if (comments.some(({ path }) => !changed.includes(path))) {
      throw invalid("PullRequestReview", "comments", "Path could not be resolved");
    }
    const review: Review = {
      id: world.nextId(),
      author: by.account,
      body,
      state: event ? STATES[event] : "PENDING",
      commit: commit_id,
      submittedAt: now(),
      comments: comments.map((comment) => ({ id: world.nextId(), ...comment })),
    };
    const json = reviewJson(world, pull, review);
    // A pending review is a draft that nobody else sees.
    if (!event) return ok(json);
    pull.reviews.push(review);
    pull.updatedAt = now();
    emit(world, by, "pull_request_review", {
      action: "submitted",
      review: { ...json, state: review.state.toLowerCase() },
      pull_request: pullSummaryJson(world, pull),
    });
    return ok(json);
  }),

  route("GET ~/pulls/{pull_number}/reviews", "pull_requests:read", (call) => {
    const pull = pullOf(call);
    return paged(call, pull.reviews, (review) => reviewJson(call.world, pull, review));
  }),

  route("GET ~/pulls/{pull_number}/comments", "pull_requests:read", (call) => {
    const pull = pullOf(call);
    const comments = pull.reviews.flatMap((review) => reviewCommentsJson(call.world, pull, review));
    return paged(call, comments, (comment) => comment);
  }),
];
