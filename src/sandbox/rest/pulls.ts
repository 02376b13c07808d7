import * as z from "zod";
import { announce } from "../activity/events.ts";
import { editIssue, newIssue, setState } from "../activity/issues.ts";
import { createCommit, openPulls, retarget, setPullHead, updateRef } from "../activity/refs.ts";
import { authorize } from "../auth.ts";
import { ApiError, found, invalid, parse } from "../errors.ts";
import { commitsBeyond, mergeBase, mergedTree, readCommit, writeCommit } from "../git/commits.ts";
import { branchDiff } from "../git/diff.ts";
import { commitJson, fileChangeJson } from "../json/git.ts";
import { askMergeable, pullJson, pullSummaryJson } from "../json/pulls.ts";
import { isPull, type Pull } from "../records.ts";
import { now, OWNER, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import {
  BodyText,
  type Call,
  created,
  hasState,
  inListOrder,
  ok,
  paged,
  type Reply,
  type Route,
  route,
  State,
  Title,
} from "./route.ts";

const NewPull = z.object({
  title: Title,
  body: BodyText.nullish(),
  head: z.string(),
  base: z.string(),
  draft: z.boolean().optional(),
});
const PullEdit = NewPull.pick({ title: true, body: true, base: true }).extend({ state: State }).partial();
const Merge = z.object({
  sha: z.string().optional(),
  merge_method: z.enum(["merge", "squash", "rebase"]).default("merge"),
  commit_title: z.string().optional(),
  commit_message: z.string().optional(),
});

const GITHUB = { name: "GitHub", email: "github@localhost" };

export function pullOf({ world, param }: Call): Pull {
  return found(world.issues.filter(isPull).find(({ number }) => number === Number(param("pull_number"))));
}

export const checkNoOpenPull = wrappable((world, headRef: string, baseRef: string): void => {
  if (openPulls(world).some((pull) => pull.head.ref === headRef && pull.base.ref === baseRef))
    throw invalid("PullRequest", "head", `A pull request already exists for ${OWNER}:${headRef}.`);
});

/** The two branches as they are now, provided that a pull request between them may be open. */
function sides(world: World, headRef: string, baseRef: string): Pick<Pull, "head" | "base"> {
  const [head, base] = [world.git.branch(headRef), world.git.branch(baseRef)];
  if (!head || !base) throw invalid("PullRequest", head ? "base" : "head", "The branch does not exist", "invalid");
  checkNoOpenPull(world, headRef, baseRef);
  const common = mergeBase(world.git, base, head);
  if (!common) throw invalid("PullRequest", "head", `The ${headRef} branch has no history in common with ${baseRef}`);
  if (common === head) throw invalid("PullRequest", "head", `No commits between ${baseRef} and ${headRef}`);
  return { head: { ref: headRef, sha: head }, base: { ref: baseRef, sha: base } };
}

export function setPullState({ world, by }: Call, pull: Pull, state: Pull["state"]): void {
  if (state === "open" && pull.state === "closed") {
    if (pull.merge) throw invalid("PullRequest", "state", "state cannot be changed. The pull request is merged.");
    Object.assign(pull, sides(world, pull.head.ref, pull.base.ref));
    setPullHead(world, pull, pull.head.sha);
  }
  setState(world, by, pull, state);
}

function mergeCommit({ world, by }: Call, pull: Pull, tree: string, input: z.infer<typeof Merge>): string {
  const { head, base } = pull;
  const squash = input.merge_method === "squash";
  const messages = commitsBeyond(world.git, [base.sha], head.sha).map(
    (sha) => `* ${readCommit(world.git, sha).message}`,
  );
  const [title, text] = squash
    ? [`${pull.title} (#${pull.number})`, messages.join("\n\n")]
    : [`Merge pull request #${pull.number} from ${OWNER}/${head.ref}`, pull.title];
  const message = `${input.commit_title ?? title}\n\n${input.commit_message ?? text}`.trimEnd();
  const parents = squash ? [base.sha] : [base.sha, head.sha];
  const sha = createCommit(world, by, { tree, parents, message, committer: GITHUB });
  world.signedCommits.add(sha);
  return sha;
}

/**
 * Makes each commit again on top of the base, always under a new id, and leaves out the merge commits. GitHub refuses
 * when that gives another tree than `merged`, as it does when a merge commit held changes of its own.
 */
function rebased({ world, by }: Call, { head, base }: Pull, merged: string): string {
  const { git } = world;
  let tip = base.sha;
  for (const commit of commitsBeyond(git, [base.sha], head.sha).map((sha) => readCommit(git, sha))) {
    if (commit.parents.length > 1) continue;
    // Given the commit's parent as its own, the tip merges with just that commit's change.
    const sibling = writeCommit(git, { ...readCommit(git, tip), parents: commit.parents });
    const tree = mergedTree(git, sibling, commit.sha);
    if (!tree) throw new ApiError(405, "This branch can't be rebased");
    if (tree === readCommit(git, tip).tree) continue;
    tip = createCommit(world, by, { ...commit, tree, parents: [tip], committer: { ...GITHUB, date: now() } });
  }
  if (tip === base.sha || readCommit(git, tip).tree !== merged) throw new ApiError(405, "This branch can't be rebased");
  return tip;
}

function merge(call: Call): Reply {
  const { world, by } = call;
  const pull = pullOf(call);
  const { head, base } = pull;
  const input = parse(Merge, call.body);
  if (pull.draft) throw new ApiError(405, "Pull Request is still a draft");
  pull.isMergeabilityStale = false;
  const tree = pull.state === "open" && mergedTree(world.git, base.sha, head.sha);
  if (!tree) throw new ApiError(405, "Pull Request is not mergeable");
  if (input.sha && input.sha !== head.sha)
    throw new ApiError(409, "Head branch was modified. Review and try the merge again.");

  const sha = input.merge_method === "rebase" ? rebased(call, pull, tree) : mergeCommit(call, pull, tree, input);
  updateRef(world, by, `refs/heads/${base.ref}`, sha, pull);
  return ok({ sha, merged: true, message: "Pull Request successfully merged" });
}

export const pullRoutes: Route[] = [
  route("POST ~/pulls", ["pull_requests:write", "read"], ({ world, by, body }) => {
    const input = parse(NewPull, body);
    const branches = sides(world, input.head.replace(`${OWNER}:`, ""), input.base);
    const pull = {
      ...newIssue(world, by, input.title, input.body ?? ""),
      ...branches,
      draft: input.draft ?? false,
      reviews: [],
      threads: [],
      requestedReviewers: [],
    };
    world.issues.push(pull);
    setPullHead(world, pull, pull.head.sha);
    announce(world, by, pull, "opened");
    return created(pullJson(world, pull));
  }),

  route("GET ~/pulls", "pull_requests:read", (call) => {
    const { head, base } = call.query;
    const pulls = call.world.issues
      .filter(isPull)
      .filter((pull) => hasState(call, pull) && (!base || pull.base.ref === base))
      .filter((pull) => !head?.includes(":") || head === `${OWNER}:${pull.head.ref}`);
    return paged(call, inListOrder(call, pulls), (pull) => pullSummaryJson(call.world, pull));
  }),

  route("GET ~/pulls/{pull_number}", "pull_requests:read", (call) => {
    const pull = pullOf(call);
    return ok(pullJson(call.world, pull, askMergeable(call.world, pull)));
  }),

  route("PATCH ~/pulls/{pull_number}", ["pull_requests:write", "read"], (call) => {
    const { world, by } = call;
    const pull = pullOf(call);
    if (pull.author !== by.account) authorize(by, "pull_requests:write");
    const edit = parse(PullEdit, call.body);
    if (edit.base && edit.base !== pull.base.ref) {
      if ((edit.state ?? pull.state) === "closed")
        throw invalid("PullRequest", "base", "Cannot change the base branch of a closed pull request.");
      retarget(world, by, pull, sides(world, pull.head.ref, edit.base).base);
    }
    if (edit.state) setPullState(call, pull, edit.state);
    editIssue(world, by, pull, edit);
    return ok(pullJson(world, pull));
  }),

  route("GET ~/pulls/{pull_number}/files", "pull_requests:read", (call) => {
    const { base, head } = pullOf(call);
    return paged(call, branchDiff(call.world.git, base.sha, head.sha), (file) => fileChangeJson(call.world, file));
  }),

  route("GET ~/pulls/{pull_number}/commits", "pull_requests:read", (call) => {
    const { base, head } = pullOf(call);
    return paged(call, commitsBeyond(call.world.git, [base.sha], head.sha), (sha) => commitJson(call.world, sha));
  }),

  route("PUT ~/pulls/{pull_number}/merge", "contents:write", merge),
];
