import { commitsBeyond, mergedTree } from "../git/commits.ts";
import { branchDiff } from "../git/diff.ts";
import type { Payload, Pull, Review } from "../records.ts";
import { OWNER, OWNER_ACCOUNT, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { association, fill, links, repositoryJson, userJson } from "./accounts.ts";
import { issuePage, threadJson } from "./issues.ts";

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
    ...fill("requested_reviewers requested_teams", []),
    ...links(url, "comments commits diff patch review_comment review_comments statuses"),
    _links: fill("comments commits html issue review_comment review_comments self statuses", { href: url }),
  };
}

/** Null once the pull request is closed. */
export function isMergeable(world: World, pull: Pull): boolean | null {
  return pull.state === "open" ? mergedTree(world.git, pull.base.sha, pull.head.sha) !== null : null;
}

export function pullJson(world: World, pull: Pull): Payload {
  const files = branchDiff(world.git, pull.base.sha, pull.head.sha);
  const mergeable = isMergeable(world, pull);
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
    review_comments: pull.reviews.flatMap((review) => review.comments).length,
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
    submitted_at: review.submittedAt,
    html_url: page,
    pull_request_url: pullUrl(world, pull),
    _links: { html: { href: page }, pull_request: { href: pullUrl(world, pull) }, self: { href: page } },
  };
});

export function reviewCommentsJson(world: World, pull: Pull, review: Review): Payload[] {
  const { state: _state, submitted_at: _submitted, ...shared } = reviewJson(world, pull, review);
  return review.comments.map((comment) => ({
    ...shared,
    ...comment,
    node_id: `PRRC_${comment.id}`,
    url: `${world.repoApi}/pulls/comments/${comment.id}`,
    pull_request_review_id: review.id,
    original_commit_id: review.commit,
    diff_hunk: "",
    ...fill("created_at updated_at", review.submittedAt),
  }));
}
