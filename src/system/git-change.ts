import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Change, type ChangedFile, fileModeSchema } from "../proof/change.ts";
import { git, readBlobs } from "./git.ts";
import { withTempDir } from "./temp.ts";

const ABSENT = "000000";
const SUBMODULE = "160000";

/** Every path that differs between two commits. A rename is a deletion and an addition. */
export async function changedFiles(repo: string, base: string, head: string): Promise<ChangedFile[]> {
  const fields = (await git(repo, ["diff-tree", "-r", "-z", "--no-renames", base, head])).split("\0");
  const entries = [];
  for (let index = 0; index + 1 < fields.length; index += 2) {
    const [oldMode = "", newMode = "", oldId = "", newId = ""] = (fields[index] ?? "").slice(1).split(" ");
    entries.push({ path: fields[index + 1] ?? "", oldMode, newMode, oldId, newId });
  }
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
    files: files.map(({ path, mode, after }) => ({ path, mode, content: after?.toString("base64") ?? null })),
  };
}

/** Commits a change on its base without touching a work tree or a ref, and returns the commit's id. */
export function commitChange(repo: string, change: Change): Promise<string> {
  return withTempDir(async (dir) => {
    const env = { GIT_INDEX_FILE: join(dir, "index") };
    const contents = change.files.map(({ content }) => Buffer.from(content ?? "", "base64"));
    const scratchPaths = contents.map((_, index) => join(dir, String(index)));
    for (const [index, bytes] of contents.entries()) await writeFile(join(dir, String(index)), bytes);
    const input = scratchPaths.map((path) => `${path}\n`).join("");
    const ids = (await git(repo, ["hash-object", "-w", "--no-filters", "--stdin-paths"], { input })).split("\n");
    const records = change.files.map(({ path, mode, content }, index) => {
      if (content === null) return `0 ${"0".repeat(40)}\t${path}\0`;
      return `${mode} ${mode === SUBMODULE ? contents[index]?.toString() : ids[index]}\t${path}\0`;
    });
    await git(repo, ["read-tree", change.base], { env });
    await git(repo, ["update-index", "-z", "--index-info"], { env, input: records.join("") });
    const tree = await git(repo, ["write-tree"], { env });
    return git(repo, ["commit-tree", tree, "-p", change.base, "-m", "The change under test"]);
  });
}
