import { ApiError } from "../errors.ts";
import type { Repository } from "./repository.ts";

export const TREE_MODE = "040000";
export const FILE_MODE = "100644";

export interface Entry {
  /** From the tree that was asked about. */
  path: string;
  mode: string;
  type: "blob" | "tree" | "commit";
  sha: string;
}

/** A null `sha` deletes the path. */
export interface Edit {
  path: string;
  mode: string;
  sha: string | null;
}

export function typeOfMode(mode: string): Entry["type"] {
  if (mode === TREE_MODE) return "tree";
  return mode === "160000" ? "commit" : "blob";
}

export function readBlob(git: Repository, sha: string): Buffer {
  const object = git.read(sha);
  if (object?.type !== "blob") throw new ApiError(404, "Not Found");
  return object.body;
}

export function readTree(git: Repository, sha: string): Entry[] {
  return git.remember(`tree ${sha}`, () => {
    const object = git.read(sha);
    if (object?.type !== "tree") throw new ApiError(422, `${sha} is not a valid tree`);
    const entries: Entry[] = [];
    for (let rest = object.body; rest.length > 0; ) {
      const [space, end] = [rest.indexOf(" "), rest.indexOf(0)];
      const mode = rest.toString("latin1", 0, space).padStart(6, "0");
      const path = rest.toString("utf8", space + 1, end);
      entries.push({ path, mode, type: typeOfMode(mode), sha: rest.toString("hex", end + 1, end + 21) });
      rest = rest.subarray(end + 21);
    }
    return entries;
  });
}

export function readTreeDeep(git: Repository, sha: string, prefix = ""): Entry[] {
  const entries = readTree(git, sha).map((entry) => ({ ...entry, path: prefix + entry.path }));
  git.load(entries.filter(({ type }) => type === "tree").map((entry) => entry.sha));
  return entries.flatMap((entry) =>
    entry.type === "tree" ? [entry, ...readTreeDeep(git, entry.sha, `${entry.path}/`)] : [entry],
  );
}

export function findEntry(git: Repository, tree: string, path: string): Entry | undefined {
  let entry: Entry | undefined = { path, mode: TREE_MODE, type: "tree", sha: tree };
  for (const name of path.split("/").filter(Boolean)) {
    entry = entry?.type === "tree" ? readTree(git, entry.sha).find((child) => child.path === name) : undefined;
  }
  return entry && { ...entry, path };
}

function writeTree(git: Repository, entries: Entry[]): string {
  // Git orders a folder as if its name ended in a slash.
  const key = (entry: Entry): Buffer => Buffer.from(entry.type === "tree" ? `${entry.path}/` : entry.path);
  const parts = entries
    .toSorted((a, b) => Buffer.compare(key(a), key(b)))
    .flatMap(({ mode, path, sha }) => [Buffer.from(`${Number(mode)} ${path}\0`), Buffer.from(sha, "hex")]);
  return git.write("tree", Buffer.concat(parts));
}

export function editTree(git: Repository, base: string | undefined, edits: Edit[]): string {
  const entries = new Map((base ? readTree(git, base) : []).map((entry) => [entry.path, entry]));
  const nested = new Map<string, Edit[]>();
  for (const { path, mode, sha } of edits) {
    const [name = "", ...rest] = path.split("/");
    if (["", ".", "..", ".git"].includes(name.toLowerCase()) || name.includes("\0")) {
      throw new ApiError(422, "tree.path contains a malformed path component");
    }
    if (rest.length > 0) {
      if (!nested.has(name)) nested.set(name, []);
      nested.get(name)?.push({ path: rest.join("/"), mode, sha });
    } else if (sha) entries.set(name, { path, mode, type: typeOfMode(mode), sha });
    else if (!entries.delete(name)) throw new ApiError(422, "GitRPC::BadObjectState");
  }
  for (const [name, inner] of nested) {
    const old = (base ? readTree(git, base) : []).find(({ path, type }) => path === name && type === "tree");
    const current = entries.get(name);
    const sha = editTree(git, current?.type === "tree" ? current.sha : old?.sha, inner);
    if (readTree(git, sha).length > 0) entries.set(name, { path: name, mode: TREE_MODE, type: "tree", sha });
    else if (current?.type === "tree") entries.delete(name);
  }
  return writeTree(git, [...entries.values()]);
}
