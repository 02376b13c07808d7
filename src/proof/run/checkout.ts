import { lstat, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { git } from "../../system/git.ts";

/** A repository that borrows another's objects, so that nothing is ever written to the original. */
export async function borrowObjects(repo: string, dir: string): Promise<void> {
  const source = resolve(repo, await git(repo, ["rev-parse", "--git-common-dir"]));
  await mkdir(dir, { recursive: true });
  await git(dir, ["init", "--quiet", "--template="]);
  await writeFile(join(dir, ".git/objects/info/alternates"), `${join(source, "objects")}\n`);
  const shallow = await readFile(join(source, "shallow")).catch(() => null);
  if (shallow) await writeFile(join(dir, ".git/shallow"), shallow);
}

/** Replaces `dir` with exactly the files of `commit`. */
export async function freshCheckout(store: string, commit: string, dir: string): Promise<void> {
  await rm(dir, { recursive: true, force: true, maxRetries: 3 });
  await borrowObjects(store, dir);
  await git(dir, ["checkout", "--quiet", "--detach", commit]);
}

const LARGEST_REPORT = 20_000_000;
const MOST_REPORTS = 2000;

/** Untracked XML files, each with a stamp that changes when it is written again. */
export async function xmlStamps(dir: string): Promise<Map<string, string>> {
  const skipped = ["node_modules", ".venv", "venv"].flatMap((name) => ["-x", `${name}/`]);
  const env = { GIT_LITERAL_PATHSPECS: "0" };
  const listing = await git(dir, ["ls-files", "-z", "--others", ...skipped, "--", "*.xml"], { env }).catch(() => "");
  const stamps = new Map<string, string>();
  for (const path of listing.split("\0").filter(Boolean).slice(0, MOST_REPORTS)) {
    const stats = await lstat(join(dir, path)).catch(() => null);
    if (stats?.isFile() && stats.size <= LARGEST_REPORT) stamps.set(path, `${stats.mtimeMs} ${stats.size}`);
  }
  return stamps;
}

/** Only a report that the command itself wrote counts: a committed or older one proves nothing. */
export async function xmlWrittenSince(dir: string, before: Map<string, string>): Promise<string[]> {
  const written = [...(await xmlStamps(dir))].filter(([path, stamp]) => before.get(path) !== stamp);
  return Promise.all(written.map(([path]) => readFile(join(dir, path), "utf8")));
}
