import type { FileChange } from "./diff.ts";
import type { Repository } from "./repository.ts";
import { type Entry, readBlob, readTree } from "./trees.ts";

/** Beyond this, one git process is quicker than reading each packed file. */
const MOST_FILES = 20;

/** The entries that `after` has and `before` lacks, in git's order. Null when anything else differs. */
function addedEntries(git: Repository, before: string | undefined, after: string, folder = ""): Entry[] | null {
  const old = new Map((before ? readTree(git, before) : []).map((entry) => [entry.path, entry]));
  const added: Entry[] = [];
  for (const entry of readTree(git, after)) {
    const earlier = old.get(entry.path);
    old.delete(entry.path);
    if (earlier?.sha === entry.sha && earlier.mode === entry.mode) continue;
    if (earlier && (earlier.type !== "tree" || entry.type !== "tree")) return null;
    const path = folder + entry.path;
    const found = entry.type === "tree" ? addedEntries(git, earlier?.sha, entry.sha, `${path}/`) : [{ ...entry, path }];
    if (!found || added.push(...found) > MOST_FILES) return null;
  }
  return old.size > 0 ? null : added;
}

function addition(git: Repository, { path, sha, type }: Entry): FileChange | null {
  const text = type === "blob" ? readBlob(git, sha).toString() : "";
  if (!text.endsWith("\n") || text.includes("\0")) return null;
  const lines = text.slice(0, -1).split("\n");
  const heading = `@@ -0,0 +${lines.length === 1 ? 1 : `1,${lines.length}`} @@`;
  const patch = [heading, ...lines.map((line) => `+${line}`)].join("\n");
  return { filename: path, sha, status: "added", additions: lines.length, deletions: 0, patch };
}

/** The diff of two trees without starting git, when it only adds a few text files, as most here do. Otherwise null. */
export function addedFiles(git: Repository, before: string, after: string): FileChange[] | null {
  const changes = addedEntries(git, before, after)?.map((entry) => addition(git, entry));
  return changes?.every((change) => change !== null) ? changes : null;
}
