import { invalid } from "../errors.ts";
import { branchDiff } from "../git/diff.ts";
import { lineCommentJson, pullSummaryJson, reviewJson } from "../json/pulls.ts";
import type { Credential, LineComment, Pull, Review, ReviewThread } from "../records.ts";
import { now, type World } from "../world.ts";
import { emit } from "./events.ts";
import { hunkEndingAt } from "./hunks.ts";
import { newPost } from "./issues.ts";

export interface ThreadComment {
  thread: ReviewThread;
  comment: LineComment;
}

/** Every line comment of a pull request, oldest first. */
export function lineComments(pull: Pull): ThreadComment[] {
  return pull.threads
    .flatMap((thread) => thread.comments.map((comment) => ({ thread, comment })))
    .sort((first, second) => first.comment.id - second.comment.id);
}

/** A thread without comments, which is not yet part of the pull request. Only a line that the diff shows can have one. */
export function newThread(world: World, pull: Pull, commit: string, path: string, line: number): ReviewThread {
  const file = branchDiff(world.git, pull.base.sha, commit).find(({ filename }) => filename === path);
  if (!file) throw invalid("PullRequestReviewComment", "path", "Path could not be resolved");
  const place = hunkEndingAt(file.patch, line);
  if (!place) throw invalid("PullRequestReviewComment", "line", "Line could not be resolved");
  return { id: world.nextId(), path, line, commit, ...place, comments: [] };
}

export function newReview(world: World, by: Credential, state: Review["state"], commit: string, body = ""): Review {
  return { ...newPost(world, by, body), state, commit };
}

/** Every line comment belongs to a review, so even a lone reply sends both kinds of event. */
export function submitReview(
  world: World,
  by: Credential,
  pull: Pull,
  review: Review,
  remarks: { thread: ReviewThread; body: string }[],
): void {
  for (const { thread, body } of remarks) {
    if (!pull.threads.includes(thread)) pull.threads.push(thread);
    thread.comments.push({ ...newPost(world, by, body), reactions: [], review });
  }
  pull.reviews.push(review);
  pull.requestedReviewers = pull.requestedReviewers.filter((account) => account !== by.account);
  pull.updatedAt = now();

  const pull_request = pullSummaryJson(world, pull);
  const described = {
    ...reviewJson(world, pull, review),
    state: review.state.toLowerCase(),
    body: review.body || null,
  };
  emit(world, by, "pull_request_review", { action: "submitted", review: described, pull_request });
  for (const { thread, comment } of lineComments(pull).filter((made) => made.comment.review === review)) {
    const json = lineCommentJson(world, pull, thread, comment);
    emit(world, by, "pull_request_review_comment", {
      action: "created",
      comment: { line: null, ...json },
      pull_request,
    });
  }
}
