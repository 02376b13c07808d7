import { announce } from "../activity/events.ts";
import { commitOnTopOf, updateRef } from "../activity/refs.ts";
import { authorize } from "../auth.ts";
import { found } from "../errors.ts";
import { entryAt } from "../git/commits.ts";
import { type Edit, FILE_MODE } from "../git/trees.ts";
import { type Credential, isPull } from "../records.ts";
import { FULL_NAME, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { type Fields, TypedError, type Viewer } from "./fields.ts";
import { objectFields, refFields } from "./git.ts";
import { pullFields } from "./queries.ts";
import { threadFields, threadNodeId } from "./reviews.ts";

interface CommitInput {
  branch: { repositoryNameWithOwner?: string; branchName?: string };
  expectedHeadOid: string;
  message: { headline: string; body?: string };
  fileChanges?: { additions: { path: string; contents: string }[]; deletions: { path: string }[] };
}

export const editsOf = wrappable(({ git }: World, parent: string, { fileChanges }: CommitInput): Edit[] => {
  const { additions = [], deletions = [] } = fileChanges ?? {};
  const edits: Edit[] = [];
  for (const { path } of deletions) {
    found(entryAt(git, parent, path), `A path was requested for deletion which does not exist: ${path}`);
    edits.push({ path, mode: FILE_MODE, sha: null });
  }
  for (const { path, contents } of additions) {
    const sha = git.write("blob", Buffer.from(contents, "base64"));
    edits.push({ path, mode: FILE_MODE, sha });
  }
  if (new Set(edits.map(({ path }) => path)).size < edits.length)
    throw new TypedError("UNPROCESSABLE", "Paths must be unique.");
  return edits;
});

/** Commits on top of `expected`, provided that the branch is still there. */
export const commitIfAt = wrappable(
  (world: World, by: Credential, branch: string, expected: string, commit: () => string): void => {
    if (world.git.branch(branch) !== expected)
      throw new TypedError(
        "STALE_DATA",
        `Expected branch to point to "${expected}" but it did not. Pull and try again.`,
      );
    updateRef(world, by, `refs/heads/${branch}`, commit());
  },
);

function createCommitOnBranch(viewer: Viewer, input: CommitInput): Fields {
  const { world, by } = viewer;
  const { branch, expectedHeadOid: expected, message } = input;
  authorize(by, "contents:write");
  const ref = (branch.branchName ?? "").replace(/^refs\/heads\//, "");
  const named = branch.repositoryNameWithOwner === FULL_NAME ? world.git.branch(ref) : undefined;
  found(named, `Could not resolve to a branch named '${ref}'.`);
  const about = { message: [message.headline, message.body].filter(Boolean).join("\n\n") };
  const commit = (): string => commitOnTopOf(world, by, expected, editsOf(world, expected, input), about);
  commitIfAt(world, by, ref, expected, commit);
  return { commit: objectFields(viewer, world.git.branch(ref)), ref: refFields(viewer, ref) };
}

function setDraft(viewer: Viewer, nodeId: string, draft: boolean): Fields {
  const { world, by } = viewer;
  authorize(by, "pull_requests:write");
  const match = world.issues.filter(isPull).find(({ id }) => `PR_${id}` === nodeId);
  const pull = found(match, `Could not resolve to a node with the global id of '${nodeId}'`);
  if (pull.state === "closed") throw new TypedError("UNPROCESSABLE", "The pull request is closed.");
  if (pull.draft !== draft) {
    pull.draft = draft;
    announce(world, by, pull, draft ? "converted_to_draft" : "ready_for_review");
  }
  return { pullRequest: pullFields(viewer, pull) };
}

/** The pull request's author may, and so may whoever can write to the repository's contents. */
function resolveThread(viewer: Viewer, nodeId: string): Fields {
  const { world, by } = viewer;
  const places = world.issues.filter(isPull).flatMap((pull) => pull.threads.map((thread) => ({ pull, thread })));
  const match = places.find(({ thread }) => threadNodeId(thread) === nodeId);
  const { pull, thread } = found(match, `Could not resolve to a node with the global id of '${nodeId}'`);
  if (by.kind !== "user" || by.account !== pull.author) authorize(by, "contents:write");
  thread.resolvedBy ??= by.account;
  return { thread: threadFields(viewer, pull, thread) };
}

export function mutations(viewer: Viewer): Fields {
  type PullInput = { input: { pullRequestId: string } };
  return {
    createCommitOnBranch: ({ input }: { input: CommitInput }) => createCommitOnBranch(viewer, input),
    markPullRequestReadyForReview: ({ input }: PullInput) => setDraft(viewer, input.pullRequestId, false),
    resolveReviewThread: ({ input }: { input: { threadId: string } }) => resolveThread(viewer, input.threadId),
    convertPullRequestToDraft: ({ input }: PullInput) => setDraft(viewer, input.pullRequestId, true),
  };
}
