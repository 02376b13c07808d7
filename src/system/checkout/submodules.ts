import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { appendFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { SUBMODULE } from "../../change/change.ts";
import { type GitOptions, git } from "../git.ts";
import type { TreeEntry } from "../git-change.ts";
import { configText, readSettings, readSource, type Source } from "./source.ts";

export interface Submodule {
  name: string;
  path: string;
  commit: string;
  url: string;
}

export const MOST_NESTING = 5;
export const FETCH_TIMEOUT_MS = 15 * 60_000;

const FETCH_ENV = { GIT_ALLOW_PROTOCOL: "https:http:ssh:git:file", GIT_SSH_COMMAND: "ssh -o BatchMode=yes" };

/** An address that starts with a dot is relative to the parent's own. */
function addressOf(url: string, { url: parent, original }: Source): string {
  if (!/^\.\.?\//.test(url)) return url;
  const [, server = "", path = ""] = /^(\w+:\/\/[^/]*|[^/]*:)?(.*)$/s.exec(parent ?? original) ?? [];
  return server + posix.join(path, url);
}

/** The submodules that `git submodule update --init` would check out. */
export async function submodulesOf(
  source: Source,
  repo: string,
  commit: string,
  entries: TreeEntry[],
): Promise<Submodule[]> {
  const links = entries.filter(({ mode }) => mode === SUBMODULE);
  if (links.length === 0) return [];
  const settings = await readSettings(repo, "^submodule\\.", { flags: ["--blob", `${commit}:.gitmodules`] });
  return links.flatMap(({ path, id }) => {
    const [key] = [...settings].find(([name, value]) => name.endsWith(".path") && value === path) ?? [];
    const name = key?.slice("submodule.".length, -".path".length);
    const url = settings.get(`submodule.${name}.url`);
    if (!name || !url || settings.get(`submodule.${name}.update`) === "none") return [];
    return [{ name, path, commit: id, url: addressOf(url, source) }];
  });
}

async function holds(repo: string, commit: string): Promise<boolean> {
  if (!existsSync(join(repo, ".git"))) return false;
  return git(repo, ["rev-parse", "--verify", "--quiet", `${commit}^{tree}`]).then(Boolean, () => false);
}

async function download(repo: string, { url, commit }: Submodule, login: GitOptions["env"]): Promise<void> {
  if (!existsSync(join(repo, ".git"))) {
    await git("/", ["init", "--quiet", "--template=", repo]);
    await appendFile(join(repo, ".git/config"), configText([["remote.origin.url", url]]));
  }
  const options = { env: { ...FETCH_ENV, ...login }, timeoutMs: FETCH_TIMEOUT_MS };
  const fetch = (...args: string[]): Promise<string> => git(repo, ["fetch", "--quiet", ...args], options);
  // Not every server hands out a commit by its id.
  await fetch("--depth=1", "origin", commit).catch(() => fetch("origin", "+refs/heads/*:refs/remotes/origin/*"));
  if (!(await holds(repo, commit))) throw new Error(`its repository has no commit ${commit.slice(0, 7)}`);
}

/**
 * A repository that holds the submodule's commit: the original checkout's, an earlier download, or a new one. Downloads
 * are kept beside the objects of `parent`, which must therefore be a repository of our own.
 */
export async function locateSubmodule(
  parent: Source,
  submodule: Submodule,
  login?: GitOptions["env"],
): Promise<{ repo: string; source: Source }> {
  const key = createHash("sha256").update(submodule.url).digest("hex").slice(0, 20);
  const downloads = parent.objectFolders.map((folder) => join(folder, "../briefwright-submodules", key));
  for (const repo of [join(parent.original, submodule.path), ...downloads]) {
    if (await holds(repo, submodule.commit)) return { repo, source: await readSource(repo) };
  }
  const [repo = ""] = downloads;
  await download(repo, submodule, login);
  return { repo, source: await readSource(repo) };
}
