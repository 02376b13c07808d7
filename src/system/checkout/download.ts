import { join } from "node:path";
import { type GitOptions, git } from "../git.ts";
import { treeEntries } from "../git-change.ts";
import { filtersNamedIn, LFS } from "./filters.ts";
import { readSource } from "./source.ts";
import { FETCH_TIMEOUT_MS, locateSubmodule, MOST_NESTING, submodulesOf } from "./submodules.ts";

/**
 * Downloads what a commit needs beside its objects, while a login is at hand: large files and submodules. A failure is
 * left for the checkout to report, which knows what is really missing.
 */
export async function downloadParts(repo: string, commit: string, login: GitOptions["env"], depth = 0): Promise<void> {
  const entries = await treeEntries(repo, commit);
  const paths = entries.map(({ path }) => path);
  if ((await filtersNamedIn(repo, commit, paths)).includes(LFS)) {
    const options = { env: login, timeoutMs: FETCH_TIMEOUT_MS };
    await git(repo, ["-c", "lfs.transfer.maxretries=2", "lfs", "fetch", "origin", commit], options).catch(() => "");
  }
  if (!paths.includes(".gitmodules") || depth === MOST_NESTING) return;
  const source = await readSource(repo);
  for (const submodule of await submodulesOf(source, repo, commit, entries)) {
    const found = await locateSubmodule(source, submodule, login).catch(() => null);
    // One that the workflow checked out is not ours to add to.
    if (found && found.repo !== join(source.original, submodule.path))
      await downloadParts(found.repo, submodule.commit, login, depth + 1);
  }
}
