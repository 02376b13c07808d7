import { type Comment, type Issue, isPull, type Label, type Payload, type Post } from "../records.ts";
import { ACTIONS_BOT, APP_BOT, type World } from "../world.ts";
import { appJson, association, fill, links, userJson } from "./accounts.ts";

export const REACTIONS = ["+1", "-1", "laugh", "confused", "heart", "hooray", "rocket", "eyes"] as const;

export function issuePage(world: World, issue: Issue): string {
  return `${world.repoPage}/${isPull(issue) ? "pull" : "issues"}/${issue.number}`;
}

export function labelJson(world: World, label: Label): Payload {
  const url = `${world.repoApi}/labels/${encodeURIComponent(label.name)}`;
  return { ...label, node_id: `LA_${label.id}`, url, default: false, archived_at: null, archived_by: null };
}

export function reactionCounts(url: string, reactions: Comment["reactions"]): Payload {
  const counts = REACTIONS.map((name) => [name, reactions.filter(({ content }) => content === name).length]);
  return { url: `${url}/reactions`, total_count: reactions.length, ...Object.fromEntries(counts) };
}

export function postJson(world: World, post: Post): Payload {
  return {
    id: post.id,
    user: userJson(world, post.author),
    author_association: association(post.author),
    created_at: post.createdAt,
    updated_at: post.updatedAt,
  };
}

/** The fields that an issue and a pull request share. */
export function threadJson(world: World, issue: Issue): Payload {
  return {
    ...postJson(world, issue),
    node_id: `${isPull(issue) ? "PR" : "I"}_${issue.id}`,
    number: issue.number,
    title: issue.title,
    body: issue.body || null,
    state: issue.state,
    closed_at: issue.closedAt,
    labels: issue.labels.map((label) => labelJson(world, label)),
    comments: issue.comments.length,
    html_url: issuePage(world, issue),
    locked: false,
    assignees: [],
    ...fill("assignee milestone active_lock_reason", null),
  };
}

export function issueJson(world: World, issue: Issue): Payload {
  const url = `${world.repoApi}/issues/${issue.number}`;
  const page = issuePage(world, issue);
  return {
    ...threadJson(world, issue),
    url,
    repository_url: world.repoApi,
    state_reason: issue.stateReason,
    reactions: reactionCounts(url, []),
    ...links(url, "comments events labels"),
    ...(isPull(issue) && {
      draft: issue.draft,
      pull_request: {
        url: `${world.repoApi}/pulls/${issue.number}`,
        html_url: page,
        merged_at: issue.merge ? issue.closedAt : null,
        ...links(page, "diff patch"),
      },
    }),
  };
}

export function commentJson(world: World, issue: Issue, comment: Comment): Payload {
  const url = `${world.repoApi}/issues/comments/${comment.id}`;
  return {
    ...postJson(world, comment),
    node_id: `IC_${comment.id}`,
    body: comment.body,
    url,
    html_url: `${issuePage(world, issue)}#issuecomment-${comment.id}`,
    issue_url: `${world.repoApi}/issues/${issue.number}`,
    performed_via_github_app: [APP_BOT, ACTIONS_BOT].includes(comment.author) ? appJson(world, comment.author) : null,
    reactions: reactionCounts(url, comment.reactions),
  };
}
