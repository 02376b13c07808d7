import { posix } from "node:path";
import type { Environment } from "../environment.ts";
import { git, readBlobs } from "../git.ts";
import { readSettings, type Source } from "./source.ts";

export const LFS = "lfs";

const LFS_SETTINGS: [string, string][] = [
  ["filter.lfs.clean", "git-lfs clean -- %f"],
  ["filter.lfs.smudge", "git-lfs smudge -- %f"],
  ["filter.lfs.process", "git-lfs filter-process"],
  ["filter.lfs.required", "true"],
  // A file that cannot be had stays a pointer, and is reported.
  ["lfs.skipdownloaderrors", "true"],
  ["lfs.transfer.maxretries", "1"],
];

export function isAttributesFile(path: string): boolean {
  return posix.basename(path) === ".gitattributes";
}

/** The filters that a commit's attributes name. */
export async function filtersNamedIn(repo: string, commit: string, paths: string[]): Promise<string[]> {
  const names = paths.filter(isAttributesFile).map((path) => `${commit}:${path}`);
  const text = (await readBlobs(repo, names)).join("\n").replace(/^\s*#.*/gm, "");
  return [...new Set([...text.matchAll(/\sfilter=(\S+)/g)].map(([, name = ""]) => name))];
}

export function hasLfs(repo: string): Promise<boolean> {
  return git(repo, ["lfs", "version"]).then(Boolean, () => false);
}

export function filterOf(setting: string): string {
  return setting.slice("filter.".length, setting.lastIndexOf("."));
}

/** The settings that make these filters work: our own for Git LFS, and for others those of the original checkout. */
export async function filterSettings(source: Source, names: string[], env: Environment): Promise<[string, string][]> {
  const others = names.filter((name) => name !== LFS);
  const { HOME, XDG_CONFIG_HOME, GIT_CONFIG_GLOBAL, GIT_CONFIG_NOSYSTEM } = env;
  const machine = { env: { HOME, XDG_CONFIG_HOME, GIT_CONFIG_GLOBAL, GIT_CONFIG_NOSYSTEM } };
  const defined = others.length > 0 ? await readSettings(source.original, "^filter\\.", machine) : [];
  const usesLfs = names.includes(LFS) && (await hasLfs(source.objectFolders[0] ?? source.original));
  return [...(usesLfs ? LFS_SETTINGS : []), ...[...defined].filter(([name]) => others.includes(filterOf(name)))];
}

/** The filter of each of these paths that has one. */
export async function filtersOf(dir: string, paths: string[]): Promise<Map<string, string>> {
  const fields = (await git(dir, ["check-attr", "-z", "--stdin", "filter"], { input: paths.join("\0") })).split("\0");
  const filters = new Map<string, string>();
  for (let at = 0; at + 2 < fields.length; at += 3) {
    const [path = "", , name = ""] = fields.slice(at, at + 3);
    if (!["unspecified", "unset", "set", ""].includes(name)) filters.set(path, name);
  }
  return filters;
}
