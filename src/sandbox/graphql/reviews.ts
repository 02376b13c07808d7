import { currentLine } from "../activity/hunks.ts";
import { lineComments, type ThreadComment } from "../activity/reviews.ts";
import type { Pull, Review, ReviewThread } from "../records.ts";
import { connection, type Fields, postFields, type Viewer } from "./fields.ts";
import { objectFields } from "./git.ts";

function placeFields({ world }: Viewer, pull: Pull, thread: ReviewThread): Fields {
  return { path: thread.path, originalLine: thread.line, line: () => currentLine(world, pull, thread) };
}

function commentFields(viewer: Viewer, pull: Pull, { thread, comment }: ThreadComment): Fields {
  return {
    ...postFields("PRRC", comment),
    ...placeFields(viewer, pull, thread),
    diffHunk: thread.hunk,
    pullRequestReview: () => reviewFields(viewer, pull, comment.review),
  };
}

export function reviewFields(viewer: Viewer, pull: Pull, review: Review): Fields {
  return {
    ...postFields("PRR", review),
    state: review.state,
    submittedAt: review.createdAt,
    commit: () => objectFields(viewer, review.commit),
    comments: connection(
      () => lineComments(pull).filter(({ comment }) => comment.review === review),
      (made) => commentFields(viewer, pull, made),
    ),
  };
}

export function threadNodeId(thread: ReviewThread): string {
  return `PRRT_${thread.id}`;
}

export function threadFields(viewer: Viewer, pull: Pull, thread: ReviewThread): Fields {
  return {
    ...placeFields(viewer, pull, thread),
    id: threadNodeId(thread),
    isResolved: thread.resolvedBy !== undefined,
    isOutdated: () => currentLine(viewer.world, pull, thread) === null,
    comments: connection(
      () => thread.comments,
      (comment) => commentFields(viewer, pull, { thread, comment }),
    ),
  };
}
