import { currentLine } from "../activity/hunks.ts";
import { commitsBeyond, mergedTree } from "../git/commits.ts";
import { branchDiff } from "../git/diff.ts";
import type { LineComment, Payload, Pull, Review, ReviewThread } from "../records.ts";
import { OWNER, OWNER_ACCOUNT, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { association, fill, links, repositoryJson, userJson } from "./accounts.ts";
import { issuePage, postJson, reactionCounts, threadJson } from "./issues.ts";

function pullUrl(world: World, pull: Pull): string {
  return `${world.repoApi}/pulls/${pull.number}`;
}

/** A pull request as lists show it. */
export function pullSummaryJson(world: World, pull: Pull): Payload {
  const url = pullUrl(world, pull);
  const side = ({ ref, sha }: Pull["head"]): Payload => {
    return { ref, sha, label: `${OWNER}:${ref}`, user: userJson(world, OWNER_ACCOUNT), repo: repositoryJson(world) };
  };
  return {
    ...threadJson(world, pull),
    url,
    head: side(pull.head),
    base: side(pull.base),
    draft: pull.draft,
    merged_at: pull.merge ? pull.closedAt : null,
    merge_commit_sha: pull.merge?.sha ?? null,
    auto_merge: null,
    issue_url: `${world.repoApi}/issues/${pull.number}`,
    requested_reviewers: pull.requestedReviewers.map((account) => userJson(world, account)),
    requested_teams: [],
    ...links(url, "comments commits diff patch review_comment review_comments statuses"),
    _links: fill("comments commits html issue review_comment review_comments self statuses", { href: url }),
  };
}

/** Null once the pull request is closed. */
export function isMergeable(world: World, pull: Pull): boolean | null {
  return pull.state === "open" ? mergedTree(world.git, pull.base.sha, pull.head.sha) !== null : null;
}

/** GitHub works it out only when asked, so the first answer after the base has moved is null. */
export function askMergeable(world: World, pull: Pull): boolean | null {
  const wasStale = pull.isMergeabilityStale;
  pull.isMergeabilityStale = false;
  return wasStale ? null : isMergeable(world, pull);
}

export function pullJson(world: World, pull: Pull, mergeable = isMergeable(world, pull)): Payload {
  const files = branchDiff(world.git, pull.base.sha, pull.head.sha);
  const openState = mergeable ? "clean" : "dirty";
  return {
    ...pullSummaryJson(world, pull),
    merged: Boolean(pull.merge),
    merged_by: pull.merge ? userJson(world, pull.merge.by) : null,
    mergeable,
    mergeable_state: mergeable === null ? "unknown" : openState,
    maintainer_can_modify: false,
    commits: commitsBeyond(world.git, [pull.base.sha], pull.head.sha).length,
    changed_files: files.length,
    additions: files.reduce((sum, file) => sum + file.additions, 0),
    deletions: files.reduce((sum, file) => sum + file.deletions, 0),
    review_comments: pull.threads.flatMap((thread) => thread.comments).length,
  };
}

export const reviewJson = wrappable((world: World, pull: Pull, review: Review): Payload => {
  const page = `${issuePage(world, pull)}#pullrequestreview-${review.id}`;
  return {
    id: review.id,
    node_id: `PRR_${review.id}`,
    user: userJson(world, review.author),
    author_association: association(review.author),
    body: review.body,
    state: review.state,
    commit_id: review.commit,
    submitted_at: review.createdAt,
    html_url: page,
    pull_request_url: pullUrl(world, pull),
    _links: { html: { href: page }, pull_request: { href: pullUrl(world, pull) }, self: { href: page } },
  };
});

export function lineCommentJson(world: World, pull: Pull, thread: ReviewThread, comment: LineComment): Payload {
  const url = `${world.repoApi}/pulls/comments/${comment.id}`;
  const page = `${issuePage(world, pull)}#discussion_r${comment.id}`;
  const line = currentLine(world, pull, thread);
  const [first] = thread.comments;
  return {
    ...postJson(world, comment),
    node_id: `PRRC_${comment.id}`,
    body: comment.body,
    pull_request_review_id: comment.review.id,
    ...(first !== comment && { in_reply_to_id: first?.id }),
    path: thread.path,
    diff_hunk: thread.hunk,
    // The description has no way to say that an outdated comment is on no line.
    ...(line !== null && { line }),
    original_line: thread.line,
    side: "RIGHT",
    subject_type: "line",
    commit_id: line === null ? thread.commit : pull.head.sha,
    original_commit_id: thread.commit,
    ...fill("position original_position", thread.position),
    ...fill("start_line original_start_line start_side", null),
    reactions: reactionCounts(url, comment.reactions),
    url,
    html_url: page,
    pull_request_url: pullUrl(world, pull),
    _links: { html: { href: page }, pull_request: { href: pullUrl(world, pull) }, self: { href: url } },
  };
}
