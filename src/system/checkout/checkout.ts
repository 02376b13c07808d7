import { lstatSync, readFileSync } from "node:fs";
import { appendFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { LONGEST_POINTER, readPointer } from "../../change/large-files.ts";
import type { Environment } from "../environment.ts";
import { messageOf } from "../errors.ts";
import { git, gitBytes } from "../git.ts";
import { treeEntries } from "../git-change.ts";
import { filterOf, filterSettings, filtersNamedIn, filtersOf, LFS } from "./filters.ts";
import { borrow, configText, type Source } from "./source.ts";
import { locateSubmodule, MOST_NESTING, submodulesOf } from "./submodules.ts";

/** Something that a checkout asks for and did not get. */
export interface Lack {
  kind: "submodule" | "lfs-program" | "lfs-files" | "filter";
  /** A path, or a filter's name. */
  name: string;
  cause: string;
}

export interface Checkout {
  /** Its own tracked paths, without those of submodules. */
  paths: string[];
  lacks: Lack[];
}

/** Where a checkout comes from. `downloads` is a repository of our own, in which submodules may be kept. */
export interface Origin {
  source: Source;
  env: Environment;
  downloads?: Source;
  depth?: number;
}

function isPointer(file: string): boolean {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  return Boolean(stats?.isFile() && stats.size <= LONGEST_POINTER && readPointer(readFileSync(file)));
}

async function filterLacks(dir: string, paths: string[], working: string[]): Promise<Lack[]> {
  const filters = [...(await filtersOf(dir, paths))];
  return [...new Set(filters.map(([, name]) => name))].flatMap((name): Lack[] => {
    const files = filters.filter(([, filter]) => filter === name).map(([path]) => path);
    if (!working.includes(name))
      return [{ kind: name === LFS ? "lfs-program" : "filter", name, cause: files[0] ?? "" }];
    const pointers = name === LFS ? files.filter((path) => isPointer(join(dir, path))) : [];
    return pointers.length > 0 ? [{ kind: "lfs-files", name, cause: pointers.slice(0, 3).join(", ") }] : [];
  });
}

async function checkOutFiles({ source, env }: Origin, commit: string, dir: string, paths: string[]): Promise<Lack[]> {
  const names = await filtersNamedIn(dir, commit, paths);
  const settings = await filterSettings(source, names, env);
  const checkOutWith = async (chosen: [string, string][]): Promise<string[]> => {
    await appendFile(join(dir, ".git/config"), configText(chosen));
    await git(dir, ["checkout", "--quiet", "--force", "--detach", commit]);
    return chosen.map(([name]) => filterOf(name));
  };
  const working = await checkOutWith(settings).catch(async (error: unknown) => {
    if (settings.length === 0) throw error;
    // A filter may need something that only the original checkout has, such as a key.
    await rm(dir, { recursive: true, force: true, maxRetries: 3 });
    await borrow(source, dir);
    return checkOutWith([]);
  });
  return names.length > 0 ? filterLacks(dir, paths, working) : [];
}

/** Replaces `dir` with the files of `commit` as a CI checkout has them: with history, tags, filters and submodules. */
export async function checkOut(origin: Origin, commit: string, dir: string): Promise<Checkout> {
  const { source, env, downloads = source, depth = 0 } = origin;
  await rm(dir, { recursive: true, force: true, maxRetries: 3 });
  await borrow(source, dir);
  const entries = await treeEntries(dir, commit);
  const paths = entries.map(({ path }) => path);
  const lacks = await checkOutFiles(origin, commit, dir, paths);
  const parent = { ...source, objectFolders: [...downloads.objectFolders, ...source.objectFolders] };
  for (const submodule of depth < MOST_NESTING ? await submodulesOf(source, dir, commit, entries) : []) {
    const { name, path, url } = submodule;
    try {
      const found = await locateSubmodule(parent, submodule);
      const inner = { source: found.source, env, downloads, depth: depth + 1 };
      const nested = await checkOut(inner, submodule.commit, join(dir, path));
      lacks.push(
        ...nested.lacks.map((lack) => (lack.kind === "submodule" ? { ...lack, name: `${path}/${lack.name}` } : lack)),
      );
      await appendFile(join(dir, ".git/config"), configText([[`submodule.${name}.url`, url]]));
    } catch (error) {
      const [cause = ""] = messageOf(error)
        .replace(/:\/\/[^/\s]*@/g, "://")
        .split("\n");
      lacks.push({ kind: "submodule", name: path, cause });
    }
  }
  return { paths, lacks };
}

/** A file's committed text as a checkout would write it: with its line endings, encoding and filter. */
export async function inWorkingForm(dir: string, path: string, text: string): Promise<Buffer> {
  const id = await git(dir, ["hash-object", "-w", "--no-filters", "--stdin"], { input: text });
  return gitBytes(dir, ["cat-file", "--filters", `--path=${path}`, id]);
}
