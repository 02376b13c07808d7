import { existsSync, readFileSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Environment } from "../environment.ts";
import { git } from "../git.ts";

/** What copies of a repository are made from. */
export interface Source {
  /** Its own objects first, then those that it borrows. */
  objectFolders: string[];
  /** Tags, remote branches and the default branch: each ref's object. */
  refs: Map<string, string>;
  defaultBranch: string | null;
  /** The address of `origin`, without any login. */
  url: string | null;
  /** The checkout that a person or the workflow made. It may hold submodules and the settings of filters. */
  original: string;
}

export const ORIGINAL_SETTING = "briefwright.original";
const ORIGIN = "refs/remotes/origin/";

/** The settings whose names match, the last of each. */
export async function readSettings(
  repo: string,
  pattern: string,
  { flags = [], env }: { flags?: string[]; env?: Environment } = {},
): Promise<Map<string, string>> {
  // Git exits 1 when there is none.
  const listing = await git(repo, ["config", ...flags, "-z", "--get-regexp", pattern], { env }).catch(() => "");
  const entries = listing.split("\0").filter(Boolean);
  return new Map(entries.map((entry) => entry.split("\n")).map(([name = "", ...value]) => [name, value.join("\n")]));
}

/** Settings in the form of git's config file. */
export function configText(settings: Iterable<[name: string, value: string]>): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const entries = [...settings].map(([name, value]) => {
    const [section, ...parts] = name.split(".");
    const key = parts.pop();
    return `[${section}${parts.length > 0 ? ` ${quote(parts.join("."))}` : ""}]\n\t${key} = ${quote(value)}\n`;
  });
  return entries.join("");
}

/** Git follows borrowed objects through several repositories, but Git LFS only through one. */
function withBorrowed(folder: string, depth = 0): string[] {
  const file = join(folder, "info/alternates");
  const lines = depth < 6 && existsSync(file) ? readFileSync(file, "utf8").split("\n") : [];
  const borrowed = lines.filter((line) => /^[^#]/.test(line)).map((line) => resolve(folder, line));
  return [...new Set([folder, ...borrowed.flatMap((other) => withBorrowed(other, depth + 1))])];
}

async function readRefs(repo: string): Promise<Pick<Source, "refs" | "defaultBranch">> {
  const format = "--format=%(refname) %(objectname) %(symref) %(HEAD)";
  const listing = await git(repo, ["for-each-ref", format, "refs/tags", "refs/remotes", "refs/heads"]);
  const rows = listing.split("\n").map((line) => line.split(" "));
  const all = new Map(rows.flatMap(([name = "", id, target]) => (id && !target ? [[name, id] as const] : [])));
  const named = rows.find(([name]) => name === `${ORIGIN}HEAD`)?.[2]?.slice(ORIGIN.length);
  const current = rows.find(([, , , mark]) => mark === "*")?.[0]?.slice("refs/heads/".length);
  const tipOf = (branch: string): string | undefined => all.get(ORIGIN + branch) ?? all.get(`refs/heads/${branch}`);
  const defaultBranch = [named, "main", "master", current].find((branch) => branch && tipOf(branch)) ?? null;
  const refs = new Map([...all].filter(([name]) => !name.startsWith("refs/heads/")));
  const tip = defaultBranch && tipOf(defaultBranch);
  if (tip) refs.set(ORIGIN + defaultBranch, tip).set(`refs/heads/${defaultBranch}`, tip);
  return { refs, defaultBranch };
}

export async function readSource(repo: string): Promise<Source> {
  const [gitFolder, settings, refs] = await Promise.all([
    git(repo, ["rev-parse", "--git-common-dir"]),
    readSettings(repo, `^(remote\\.origin\\.url|${ORIGINAL_SETTING})$`),
    readRefs(repo),
  ]);
  const url = settings.get("remote.origin.url")?.replace(/^(https?:\/\/)[^/]*@/, "$1");
  return {
    ...refs,
    objectFolders: withBorrowed(resolve(repo, gitFolder, "objects")),
    url: url?.startsWith(".") ? resolve(repo, url) : (url ?? null),
    original: settings.get(ORIGINAL_SETTING) ?? repo,
  };
}

export function shallowFileOf({ objectFolders: [own = ""] }: Source): string | null {
  const file = join(own, "../shallow");
  return existsSync(file) ? file : null;
}

/** Makes `dir` a repository with the source's refs that borrows its objects, so nothing is ever written to the source. */
export async function borrow(source: Source, dir: string): Promise<void> {
  const { objectFolders, refs, defaultBranch, url, original } = source;
  const write = (name: string, text: string | Buffer): Promise<void> => writeFile(join(dir, ".git", name), text);
  for (const folder of ["objects/info", "objects/pack", "info", ORIGIN])
    await mkdir(join(dir, ".git", folder), { recursive: true });
  await write("HEAD", "ref: refs/heads/briefwright-scratch\n");
  await write("objects/info/alternates", `${objectFolders.join("\n")}\n`);
  await write("packed-refs", [...refs].map(([name, id]) => `${id} ${name}\n`).join(""));
  if (defaultBranch) await write(`${ORIGIN}HEAD`, `ref: ${ORIGIN}${defaultBranch}\n`);
  const shallow = shallowFileOf(source);
  if (shallow) await write("shallow", readFileSync(shallow));
  const remote = {
    "remote.origin.url": url ?? "",
    "remote.origin.fetch": `+refs/heads/*:${ORIGIN}*`,
    // On a person's machine a push could otherwise succeed, with their login.
    "remote.origin.pushurl": "/dev/null",
  };
  // Setting a file's access time changes its ctime too, and git must not read the file again for that.
  const settings = { "core.trustctime": "false", [ORIGINAL_SETTING]: original, ...(url && remote) };
  await write("config", configText(Object.entries(settings)));
}
