import { ApiError } from "../errors.ts";
import { timestamp } from "../world.ts";
import type { Repository } from "./repository.ts";
import { type Entry, findEntry } from "./trees.ts";

export interface Signature {
  name: string;
  email: string;
  date: string;
}

export interface Commit {
  sha: string;
  tree: string;
  parents: string[];
  message: string;
  author: Signature;
  committer: Signature;
}

function readSignature(line = ""): Signature {
  const [open, close] = [line.indexOf("<"), line.lastIndexOf(">")];
  const date = timestamp((Number.parseInt(line.slice(close + 1), 10) || 0) * 1000);
  return { name: line.slice(0, open).trim(), email: line.slice(open + 1, close), date };
}

function signatureLine({ name, email, date }: Signature): string {
  const clean = (text: string): string => text.replace(/[<>\n]/g, "");
  return `${clean(name)} <${clean(email)}> ${Math.floor(Date.parse(date) / 1000)} +0000`;
}

export function readCommit(git: Repository, sha: string): Commit {
  return git.remember(`commit ${sha}`, () => {
    const object = git.read(sha);
    if (object?.type !== "commit") throw new ApiError(422, `No commit found for SHA: ${sha}`);
    const [header = "", ...paragraphs] = object.body.toString().split("\n\n");
    const field = (name: string): string[] =>
      header.split("\n").flatMap((line) => (line.startsWith(`${name} `) ? [line.slice(name.length + 1)] : []));
    return {
      sha,
      tree: field("tree").join(),
      parents: git.importedParents.get(sha) ?? field("parent"),
      message: paragraphs.join("\n\n").trimEnd(),
      author: readSignature(field("author")[0]),
      committer: readSignature(field("committer")[0]),
    };
  });
}

export function writeCommit(git: Repository, commit: Omit<Commit, "sha">): string {
  const header = [
    `tree ${commit.tree}`,
    ...commit.parents.map((parent) => `parent ${parent}`),
    `author ${signatureLine(commit.author)}`,
    `committer ${signatureLine(commit.committer)}`,
  ];
  return git.write("commit", Buffer.from(`${header.join("\n")}\n\n${commit.message}\n`));
}

export function entryAt(git: Repository, commit: string, path: string): Entry | undefined {
  return findEntry(git, readCommit(git, commit).tree, path);
}

function parentsOf(git: Repository, sha: string): string[] {
  return git.importedParents.get(sha) ?? readCommit(git, sha).parents;
}

/** The heads and all their ancestors, parents before children. */
export function ancestry(git: Repository, heads: string[]): Set<string> {
  const done = new Set<string>();
  const stack = [...heads];
  for (let sha = stack.at(-1); sha; sha = stack.at(-1)) {
    const waiting = parentsOf(git, sha).find((parent) => !done.has(parent));
    if (waiting) stack.push(waiting);
    else {
      done.add(sha);
      stack.pop();
    }
  }
  return done;
}

/** What `head` has and the others lack, oldest first. */
export function commitsBeyond(git: Repository, others: string[], head: string): string[] {
  const known = ancestry(git, others);
  return [...ancestry(git, [head])].filter((sha) => !known.has(sha));
}

export function isAncestor(git: Repository, ancestor: string, head: string): boolean {
  return ancestry(git, [head]).has(ancestor);
}

export function mergeBase(git: Repository, one: string, other: string): string | undefined {
  const known = ancestry(git, [one]);
  return [...ancestry(git, [other])].findLast((sha) => known.has(sha));
}

/** The tree that merging gives, or null on a conflict. */
export function mergedTree(git: Repository, base: string, head: string): string | null {
  return git.remember(`merge ${base} ${head}`, () => {
    const common = mergeBase(git, base, head);
    if (!common) return null;
    if (common === base || common === head) return readCommit(git, common === base ? head : base).tree;
    const { status, stdout, stderr } = git.run(["merge-tree", "--write-tree", base, head]);
    if (status !== 0 && status !== 1)
      throw new Error(`The sandbox needs git 2.38 or later to merge: ${stderr.toString()}`);
    return status === 0 ? stdout.toString("latin1", 0, 40) : null;
  });
}
