import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { Change, ChangedFile } from "../../change/change.ts";
import { largeFilesIn, readPointer } from "../../change/large-files.ts";
import { git } from "../git.ts";

// A large file that an agent writes is committed as a pointer, and counts towards the size of the change. Its content
// goes to the repository's own store, never to one that .lfsconfig names.

/** Where Git LFS keeps a file's content. */
export function largeFilePath(gitFolder: string, oid: string): string {
  return join(gitFolder, "lfs/objects", oid.slice(0, 2), oid.slice(2, 4), oid);
}

async function gitFolderOf(repo: string): Promise<string> {
  return resolve(repo, await git(repo, ["rev-parse", "--git-common-dir"]));
}

/** Adds the content behind each new pointer, which exists nowhere but in `repo` yet. */
export async function withLargeContent(repo: string, files: ChangedFile[]): Promise<ChangedFile[]> {
  if (!files.some(({ after }) => readPointer(after))) return files;
  const gitFolder = await gitFolderOf(repo);
  const complete = async (file: ChangedFile): Promise<ChangedFile> => {
    const pointer = readPointer(file.after);
    const large = pointer && (await readFile(largeFilePath(gitFolder, pointer.oid)).catch(() => null));
    return large ? { ...file, large } : file;
  };
  return Promise.all(files.map(complete));
}

/** Puts a change's large files where a checkout of it finds them. */
export async function storeLargeFiles(repo: string, files: Change["files"]): Promise<void> {
  for (const { oid, bytes } of largeFilesIn(files)) {
    const path = largeFilePath(await gitFolderOf(repo), oid);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, bytes);
  }
}
