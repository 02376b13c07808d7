import { lstat, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { git, gitPaths } from "../../system/git.ts";

export async function gitFolderOf(repo: string): Promise<string> {
  return resolve(repo, await git(repo, ["rev-parse", "--git-common-dir"]));
}

/** Makes `dir` a repository that borrows another's objects, so that nothing is ever written to the original. */
export async function borrowObjects(sourceGitFolder: string, dir: string): Promise<void> {
  const own = join(dir, ".git");
  for (const folder of ["objects/info", "objects/pack", "refs"]) await mkdir(join(own, folder), { recursive: true });
  await writeFile(join(own, "HEAD"), "ref: refs/heads/main\n");
  await writeFile(join(own, "objects/info/alternates"), `${join(sourceGitFolder, "objects")}\n`);
  const shallow = await readFile(join(sourceGitFolder, "shallow")).catch(() => null);
  if (shallow) await writeFile(join(own, "shallow"), shallow);
}

/** Replaces `dir` with exactly the files of `commit`. */
export async function freshCheckout(store: string, commit: string, dir: string): Promise<void> {
  await rm(dir, { recursive: true, force: true, maxRetries: 3 });
  await borrowObjects(join(store, ".git"), dir);
  await git(dir, ["checkout", "--quiet", "--detach", commit]);
}

const LARGEST_REPORT = 20_000_000;
const MOST_REPORTS = 2000;
/** File times come from a coarser clock. */
const CLOCK_SLACK_MS = 10;

/** Only a report that the command itself wrote counts: a committed or older one proves nothing. */
export async function xmlWrittenSince(dir: string, start: number): Promise<string[]> {
  const skipped = ["node_modules", ".venv", "venv"].flatMap((name) => ["-x", `${name}/`]);
  const env = { GIT_LITERAL_PATHSPECS: "0" };
  const listing = await git(dir, ["ls-files", "-z", "--others", "--modified", ...skipped, "--", "*.xml"], {
    env,
  }).catch(() => "");
  const texts = [];
  for (const path of [...new Set(listing.split("\0"))].filter(Boolean).slice(0, MOST_REPORTS)) {
    const stats = await lstat(join(dir, path)).catch(() => null);
    const isFresh = stats?.isFile() && stats.mtimeMs >= start - CLOCK_SLACK_MS && stats.size <= LARGEST_REPORT;
    if (isFresh) texts.push(await readFile(join(dir, path), "utf8"));
  }
  return texts;
}

/** The tracked files that were changed after `start`. */
export async function rewrittenSince(dir: string, start: number): Promise<string[]> {
  const flags = ["--name-only", "--no-renames", "--ignore-submodules", "--diff-filter=M", "HEAD"];
  const rewritten = [];
  for (const path of await gitPaths(dir, "diff", flags).catch(() => [])) {
    const stats = await lstat(join(dir, path)).catch(() => null);
    if (stats && stats.mtimeMs >= start - CLOCK_SLACK_MS) rewritten.push(path);
  }
  return rewritten;
}
