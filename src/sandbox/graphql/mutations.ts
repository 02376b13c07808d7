import { announce } from "../activity/events.ts";
import { commitOnBranch } from "../activity/refs.ts";
import { authorize } from "../auth.ts";
import { found } from "../errors.ts";
import { entryAt } from "../git/commits.ts";
import { type Edit, FILE_MODE } from "../git/trees.ts";
import { isPull } from "../records.ts";
import { FULL_NAME } from "../world.ts";
import { type Fields, TypedError, type Viewer } from "./fields.ts";
import { objectFields, refFields } from "./git.ts";
import { pullFields } from "./queries.ts";

interface CommitInput {
  branch: { repositoryNameWithOwner?: string; branchName?: string };
  expectedHeadOid: string;
  message: { headline: string; body?: string };
  fileChanges?: { additions: { path: string; contents: string }[]; deletions: { path: string }[] };
}

function createCommitOnBranch(viewer: Viewer, { branch, expectedHeadOid, message, fileChanges }: CommitInput): Fields {
  const { world, by } = viewer;
  authorize(by, "contents:write");
  const ref = (branch.branchName ?? "").replace(/^refs\/heads\//, "");
  const head = branch.repositoryNameWithOwner === FULL_NAME ? world.git.branch(ref) : undefined;
  const sha = found(head, `Could not resolve to a branch named '${ref}'.`);
  if (sha !== expectedHeadOid) {
    throw new TypedError(
      "STALE_DATA",
      `Expected branch to point to "${expectedHeadOid}" but it did not. Pull and try again.`,
    );
  }
  const edits: Edit[] = [];
  for (const { path } of fileChanges?.deletions ?? []) {
    found(entryAt(world.git, sha, path), `A path was requested for deletion which does not exist: ${path}`);
    edits.push({ path, mode: FILE_MODE, sha: null });
  }
  for (const { path, contents } of fileChanges?.additions ?? []) {
    edits.push({ path, mode: FILE_MODE, sha: world.git.write("blob", Buffer.from(contents, "base64")) });
  }
  if (new Set(edits.map(({ path }) => path)).size < edits.length)
    throw new TypedError("UNPROCESSABLE", "Paths must be unique.");
  const text = [message.headline, message.body].filter(Boolean).join("\n\n");
  const commit = commitOnBranch(world, by, { ref, sha }, edits, { message: text });
  return { commit: objectFields(viewer, commit), ref: refFields(viewer, ref) };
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

export function mutations(viewer: Viewer): Fields {
  type PullInput = { input: { pullRequestId: string } };
  return {
    createCommitOnBranch: ({ input }: { input: CommitInput }) => createCommitOnBranch(viewer, input),
    markPullRequestReadyForReview: ({ input }: PullInput) => setDraft(viewer, input.pullRequestId, false),
    convertPullRequestToDraft: ({ input }: PullInput) => setDraft(viewer, input.pullRequestId, true),
  };
}
