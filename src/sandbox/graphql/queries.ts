import { authorize } from "../auth.ts";
import { commitsBeyond } from "../git/commits.ts";
import { issuePage } from "../json/issues.ts";
import { askMergeable } from "../json/pulls.ts";
import { type Issue, isPull, type Pull } from "../records.ts";
import { FULL_NAME, REPO_ID } from "../world.ts";
import { actorFields, connection, type Fields, postFields, TypedError, type Viewer } from "./fields.ts";
import { expressionFields, objectFields, refFields } from "./git.ts";
import { reviewFields, threadFields } from "./reviews.ts";

function issueFields({ world }: Viewer, issue: Issue): Fields {
  return {
    ...postFields(isPull(issue) ? "PR" : "I", issue),
    number: issue.number,
    title: issue.title,
    state: issue.state.toUpperCase(),
    url: issuePage(world, issue),
    labels: connection(
      () => issue.labels,
      (label) => ({ ...label, id: `LA_${label.id}` }),
    ),
    comments: connection(
      () => issue.comments,
      (comment) => postFields("IC", comment),
    ),
    timelineItems: connection(
      () => issue.labelEvents,
      (event) => ({ ...event, __typename: "LabeledEvent", id: `LE_${event.id}`, actor: actorFields(event.actor) }),
    ),
  };
}

export function pullFields(viewer: Viewer, pull: Pull): Fields {
  const { world } = viewer;
  return {
    ...issueFields(viewer, pull),
    ...(pull.merge && { state: "MERGED" }),
    isDraft: pull.draft,
    mergeable: () => {
      const mergeable = askMergeable(world, pull);
      if (mergeable === null) return "UNKNOWN";
      return mergeable ? "MERGEABLE" : "CONFLICTING";
    },
    headRefOid: pull.head.sha,
    headRefName: pull.head.ref,
    baseRefOid: pull.base.sha,
    baseRefName: pull.base.ref,
    mergeCommit: () => objectFields(viewer, pull.merge?.sha),
    mergedBy: actorFields(pull.merge?.by),
    commits: connection(
      () => commitsBeyond(world.git, [pull.base.sha], pull.head.sha),
      (sha) => ({ commit: objectFields(viewer, sha) }),
    ),
    reviews: connection(
      () => pull.reviews,
      (review) => reviewFields(viewer, pull, review),
    ),
    reviewThreads: connection(
      () => pull.threads,
      (thread) => threadFields(viewer, pull, thread),
    ),
  };
}

function repositoryFields(viewer: Viewer): Fields {
  const { world, by } = viewer;
  return {
    id: `R_${REPO_ID}`,
    databaseId: REPO_ID,
    url: world.repoPage,
    nameWithOwner: FULL_NAME,
    defaultBranchRef: () => refFields(viewer, world.defaultBranch),
    ref: ({ qualifiedName }: { qualifiedName: string }) => refFields(viewer, qualifiedName),
    object: ({ expression, oid }: { expression?: string; oid?: string }) =>
      expressionFields(viewer, oid ?? expression ?? ""),
    issue: ({ number }: { number: number }) => {
      authorize(by, "issues:read");
      const issue = world.issues.find((candidate) => candidate.number === number && !candidate.isGone);
      if (issue && !isPull(issue)) return issueFields(viewer, issue);
      throw new TypedError("NOT_FOUND", `Could not resolve to an Issue with the number of ${number}.`);
    },
    pullRequest: ({ number }: { number: number }) => {
      authorize(by, "pull_requests:read");
      const pull = world.issues[number - 1];
      if (pull && isPull(pull)) return pullFields(viewer, pull);
      throw new TypedError("NOT_FOUND", `Could not resolve to a PullRequest with the number of ${number}.`);
    },
  };
}

export function queries(viewer: Viewer): Fields {
  const { id, login } = viewer.by.account;
  return {
    // The viewer is always a User, so this is the one place where a bot's login keeps its suffix.
    viewer: { login, databaseId: id },
    repository: ({ owner, name }: { owner: string; name: string }) => {
      if (`${owner}/${name}` === FULL_NAME) return repositoryFields(viewer);
      throw new TypedError("NOT_FOUND", `Could not resolve to a Repository with the name '${owner}/${name}'.`);
    },
  };
}
