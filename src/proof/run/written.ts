import { lstat, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { git, gitPaths } from "../../system/git.ts";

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

/** The tracked files that differ from the commit, each with the time of its last change. */
async function modifiedFiles(dir: string): Promise<Map<string, number | undefined>> {
  const flags = ["--name-only", "--no-renames", "--ignore-submodules", "--diff-filter=M", "HEAD"];
  const modified = new Map<string, number | undefined>();
  for (const path of await gitPaths(dir, "diff", flags).catch(() => []))
    modified.set(path, (await lstat(join(dir, path)).catch(() => null))?.mtimeMs);
  return modified;
}

/** The tracked files that `act` changes. */
export async function rewrittenBy<T>(dir: string, act: () => Promise<T>): Promise<{ result: T; rewritten: string[] }> {
  const before = await modifiedFiles(dir);
  const result = await act();
  const changed = [...(await modifiedFiles(dir))].filter(([path, time]) => before.get(path) !== time);
  return { result, rewritten: changed.map(([path]) => path) };
}

/** Removes the new files of one execution. Those that git ignores are mostly compilers' caches, and stay. */
export async function removeAddedBetween(dir: string, start: number, end: number): Promise<void> {
  for (const path of await gitPaths(dir, "ls-files", ["--others", "--exclude-standard", "-x", "node_modules/"]).catch(
    () => [],
  )) {
    const stats = await lstat(join(dir, path)).catch(() => null);
    const isNew = stats?.isFile() && stats.birthtimeMs >= start && stats.birthtimeMs <= end;
    if (isNew) await rm(join(dir, path), { force: true });
  }
}
