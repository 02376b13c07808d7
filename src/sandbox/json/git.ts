import { readCommit } from "../git/commits.ts";
import type { FileChange } from "../git/diff.ts";
import type { Payload } from "../records.ts";
import type { World } from "../world.ts";
import { fill, userJson } from "./accounts.ts";

export function refJson(world: World, ref: string, sha: string): Payload {
  const object = { type: "commit", sha, url: `${world.repoApi}/git/commits/${sha}` };
  return { ref, node_id: `REF_${ref}`, url: `${world.repoApi}/git/${encodeURI(ref)}`, object };
}

function commitLinks(world: World, sha: string): Payload {
  return { sha, url: `${world.repoApi}/git/commits/${sha}`, html_url: `${world.repoPage}/commit/${sha}` };
}

export function gitCommitJson(world: World, sha: string): Payload {
  const commit = readCommit(world.git, sha);
  const verified = world.signedCommits.has(sha);
  return {
    ...commit,
    ...commitLinks(world, sha),
    node_id: `C_${sha}`,
    tree: { sha: commit.tree, url: `${world.repoApi}/git/trees/${commit.tree}` },
    parents: commit.parents.map((parent) => commitLinks(world, parent)),
    verification: {
      verified,
      reason: verified ? "valid" : "unsigned",
      verified_at: verified ? commit.committer.date : null,
      ...fill("signature payload", null),
    },
  };
}

export function commitJson(world: World, sha: string): Payload {
  const { node_id, parents, sha: _sha, html_url: _page, ...commit } = gitCommitJson(world, sha);
  const { author, committer } = readCommit(world.git, sha);
  const user = (name: string): Payload | null => {
    const account = world.accounts.get(name);
    return account ? userJson(world, account) : null;
  };
  return {
    ...commitLinks(world, sha),
    node_id,
    parents,
    commit: { ...commit, comment_count: 0 },
    author: user(author.name),
    committer: user(committer.name),
    comments_url: `${world.repoApi}/commits/${sha}/comments`,
  };
}

/** A commit as push events and workflow runs show it. */
export function eventCommitJson(world: World, sha: string): Payload {
  const { tree, message, author, committer } = readCommit(world.git, sha);
  const url = `${world.repoPage}/commit/${sha}`;
  return { id: sha, tree_id: tree, message, timestamp: committer.date, author, committer, distinct: true, url };
}

export function fileChangeJson(world: World, file: FileChange): Payload {
  const urls = fill("blob_url raw_url contents_url", `${world.repoApi}/git/blobs/${file.sha}`);
  return { ...file, changes: file.additions + file.deletions, ...urls };
}
