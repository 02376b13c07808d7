import { commitsBeyond, isAncestor, readCommit, type Signature, writeCommit } from "../git/commits.ts";
import { NO_COMMIT } from "../git/repository.ts";
import { type Edit, editTree } from "../git/trees.ts";
import { eventCommitJson } from "../json/git.ts";
import { type Credential, isPull, type Pull } from "../records.ts";
import { now, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { announce, emit } from "./events.ts";
import { closeMentioned, setState } from "./issues.ts";
import { checkRefUpdate } from "./ref-rules.ts";

type Identity = Omit<Signature, "date"> & { date?: string };

export interface Authorship {
  message: string;
  author?: Identity;
  committer?: Identity;
}

/** GitHub signs a commit made through its API, unless the caller names an author or committer. */
export function createCommit(
  world: World,
  by: Credential,
  draft: Authorship & { tree: string; parents: string[] },
): string {
  const { login } = by.account;
  const author = { date: now(), ...(draft.author ?? { name: login, email: `${login}@localhost` }) };
  const sha = writeCommit(world.git, { ...draft, author, committer: { ...author, ...draft.committer } });
  if (!draft.author && !draft.committer) world.signedCommits.add(sha);
  return sha;
}

export function commitOnTopOf(world: World, by: Credential, parent: string, edits: Edit[], about: Authorship): string {
  const tree = editTree(world.git, readCommit(world.git, parent).tree, edits);
  return createCommit(world, by, { ...about, tree, parents: [parent] });
}

export function openPulls(world: World): Pull[] {
  return world.issues.filter(isPull).filter(({ state }) => state === "open");
}

export function setPullHead(world: World, pull: Pull, sha: string): void {
  pull.head.sha = sha;
  world.git.setRef(`refs/pull/${pull.number}/head`, sha);
}

/** What becomes of an open pull request when its head or its base is deleted. */
export const loseBranch = wrappable((world: World, by: Credential, pull: Pull, _branch: string): void => {
  setState(world, by, pull, "closed");
});

export function retarget(world: World, by: Credential, pull: Pull, base: Pull["base"]): void {
  const changes = { base: { ref: { from: pull.base.ref }, sha: { from: pull.base.sha } } };
  pull.base = base;
  announce(world, by, pull, "edited", { changes });
}

function followBranch(world: World, by: Credential, pull: Pull, branch: string, sha: string | null): void {
  if (pull.head.ref !== branch && pull.base.ref !== branch) return;
  if (sha === null) loseBranch(world, by, pull, branch);
  else if (pull.head.ref === branch) {
    const before = pull.head.sha;
    setPullHead(world, pull, sha);
    announce(world, by, pull, "synchronize", { before, after: sha });
  } else if (pull.merge || isAncestor(world.git, pull.head.sha, sha)) {
    // A pull request also counts as merged when its head reaches the base in some other way.
    pull.merge ??= { sha, by: by.account };
    setState(world, by, pull, "closed");
    if (branch === world.defaultBranch) closeMentioned(world, by, pull.body);
  } else {
    pull.base.sha = sha;
    pull.isMergeabilityStale = true;
  }
}

/** The one way that a ref moves. A null `sha` deletes it. `merging` is the pull request that this update merges. */
export function updateRef(world: World, by: Credential, ref: string, sha: string | null, merging?: Pull): void {
  checkRefUpdate(world, by, ref, sha);
  const { git } = world;
  const before = git.refs.get(ref);
  if ((before ?? null) === sha) return;
  const commits = sha
    ? commitsBeyond(git, before ? [before] : git.refsUnder("refs/heads/").map(([, head]) => head), sha)
    : [];
  git.setRef(ref, sha);
  if (merging && sha) merging.merge = { sha, by: by.account };
  if (!/^refs\/(heads|tags)\//.test(ref)) return;
  emit(world, by, "push", {
    ref,
    before: before ?? NO_COMMIT,
    after: sha ?? NO_COMMIT,
    created: !before,
    deleted: !sha,
    forced: Boolean(before && sha && !isAncestor(git, before, sha)),
    base_ref: null,
    compare: `${world.repoPage}/compare/${before ?? NO_COMMIT}...${sha ?? NO_COMMIT}`,
    commits: commits.map((commit) => eventCommitJson(world, commit)),
    head_commit: sha && eventCommitJson(world, sha),
    pusher: { name: by.account.login },
  });
  const branch = ref.replace(/^refs\/heads\//, "");
  for (const pull of openPulls(world)) followBranch(world, by, pull, branch, sha);
  if (branch !== world.defaultBranch) return;
  for (const commit of commits) closeMentioned(world, by, readCommit(git, commit).message);
}
