import { type Change, type ChangedFile, commitShaSchema, fileModeSchema, SUBMODULE } from "../change/change.ts";
import { storeLargeFiles } from "./checkout/large-files.ts";
import { git, gitPaths, readBlobs } from "./git.ts";

const ABSENT = "000000";

export function changedPaths(repo: string, range: string): Promise<string[]> {
  return gitPaths(repo, "diff", ["--name-only", "--no-renames", range]);
}

export interface TreeEntry {
  mode: string;
  id: string;
  path: string;
}

export async function treeEntries(repo: string, commit: string): Promise<TreeEntry[]> {
  return (await gitPaths(repo, "ls-tree", ["-r", "--full-tree", commit])).map((line) => {
    const [mode = "", , id = ""] = line.slice(0, line.indexOf("\t")).split(" ");
    return { mode, id, path: line.slice(line.indexOf("\t") + 1) };
  });
}

type Difference = Record<"path" | "oldMode" | "newMode" | "oldId" | "newId", string>;

/** Every path that differs between two commits. A rename is a deletion and an addition. */
export async function differences(repo: string, base: string, head: string): Promise<Difference[]> {
  const fields = (await git(repo, ["diff-tree", "-r", "-z", "--no-renames", base, head])).split("\0");
  const entries = [];
  for (let index = 0; index + 1 < fields.length; index += 2) {
    const [oldMode = "", newMode = "", oldId = "", newId = ""] = (fields[index] ?? "").slice(1).split(" ");
    entries.push({ path: fields[index + 1] ?? "", oldMode, newMode, oldId, newId });
  }
  return entries;
}

/** The differences, each with both its sides. */
export async function changedFiles(repo: string, base: string, head: string): Promise<ChangedFile[]> {
  const entries = await differences(repo, base, head);
  const blobs = await readBlobs(
    repo,
    entries.flatMap(({ oldId, newId }) => [oldId, newId]),
  );
  return entries.map(({ path, oldMode, newMode, oldId, newId }, index) => ({
    path,
    mode: fileModeSchema.parse(newMode === ABSENT ? oldMode : newMode),
    before: oldMode === SUBMODULE ? Buffer.from(oldId) : (blobs[index * 2] ?? null),
    after: newMode === SUBMODULE ? Buffer.from(newId) : (blobs[index * 2 + 1] ?? null),
  }));
}

export function toChange(base: string, files: ChangedFile[]): Change {
  return {
    base,
    files: files.map(({ path, mode, after, large }) => ({
      path,
      mode,
      content: after?.toString("base64") ?? null,
      ...(large && { large: large.toString("base64") }),
    })),
  };
}

/** A path as git's C-style string, in which any byte is safe. */
function quotedPath(path: string): string {
  return `"${[...Buffer.from(path)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("")}"`;
}

function importRecord({ path, mode, content }: Change["files"][number]): (string | Buffer)[] {
  if (content === null) return [`D ${quotedPath(path)}\n`];
  const bytes = Buffer.from(content, "base64");
  if (mode === SUBMODULE) return [`M ${mode} ${commitShaSchema.parse(bytes.toString())} ${quotedPath(path)}\n`];
  return [`M ${mode} inline ${quotedPath(path)}\ndata ${bytes.length}\n`, bytes, "\n"];
}

/** Commits a change on its base without touching a work tree or a ref, and returns the commit's id. */
export async function commitChange(repo: string, { base, files }: Change): Promise<string> {
  await storeLargeFiles(repo, files);
  // Deletions go first, since a file may take the place of a folder.
  const ordered = files.toSorted((first, second) => Number(second.content === null) - Number(first.content === null));
  const stream = [
    "commit refs/briefwright/scratch\nmark :1\ncommitter Briefwright <briefwright@localhost> now\n",
    `data <<END\nThe change under test\nEND\nfrom ${base}\n`,
    ...ordered.flatMap(importRecord),
    "\nget-mark :1\nreset refs/briefwright/scratch\n",
  ];
  const input = Buffer.concat(stream.map((part) => Buffer.from(part)));
  return git(repo, ["-c", "fastimport.unpackLimit=0", "fast-import", "--quiet", "--date-format=now"], { input });
}
