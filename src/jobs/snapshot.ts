import { mkdir, rm, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import type { Copy } from "../proof/copy/copy.ts";
import { roleOf } from "../proof/source/roles.ts";
import { readSettings } from "../system/checkout/source.ts";
import { messageOf } from "../system/errors.ts";
import { git } from "../system/git.ts";
import { changedFiles, commitChange, toChange } from "../system/git-change.ts";

/** What tools leave behind in a repository that has not told git to ignore it. */
const LITTER = [
  "node_modules/",
  "__pycache__/",
  "*.pyc",
  "*.egg-info/",
  ".pytest_cache/",
  ".mypy_cache/",
  ".ruff_cache/",
  ".venv/",
  ".DS_Store",
];

const WRONG_ENCODING = /(?:BOM is (?:required|prohibited) in|failed to encode|fatal: encoding) '(.+?)' (?:if|from)/;

/** A pattern of git's that matches only this path. */
function patternFor(path: string): string {
  return `/${path.replace(/[\\*?[]/g, "\\$&").replace(/\s/g, "?")}`;
}

/** A running database goes on writing to the files that setup made for it, and they are no part of anyone's work. */
function serviceFiles({ dir, services, trace }: Copy): string[] {
  const made = services.state === "running" ? (trace?.effectsBefore().made ?? []) : [];
  const paths = new Set(made.map((path) => relative(dir, path)).filter((path) => !path.startsWith("../")));
  const isOutermost = (path: string): boolean => !paths.has(path.slice(0, Math.max(0, path.lastIndexOf("/"))));
  return [...paths].filter((path) => isOutermost(path) && roleOf(path) !== "lock");
}

/**
 * Starts watching a copy that has just been set up at `start`. The function that it returns commits the copy to `repo`
 * as it is then, without what setup changed, and in the form that the repository's attributes ask for.
 */
export async function watchCopy(repo: string, copy: Copy, start: string): Promise<() => Promise<string>> {
  // An index and settings of our own, so that nothing the agent does with git changes what is captured.
  const [gitFolder, index, excludes] = [join(repo, ".git"), `${copy.dir}.index`, `${copy.dir}.excludes`];
  const { PATH } = copy.agentVariables();
  const env = { GIT_DIR: gitFolder, GIT_WORK_TREE: copy.dir, GIT_INDEX_FILE: index, PATH };
  const settings = [...(await readSettings(copy.dir, "^filter\\.")), ["core.excludesFile", excludes]];
  const flags = settings.flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  await writeFile(excludes, [...LITTER, ...serviceFiles(copy).map(patternFor)].join("\n"));
  await git(copy.dir, ["read-tree", start], { env });

  /** An agent's tools write UTF-8 whatever `working-tree-encoding` says, and that is the form that git keeps anyway. */
  async function addAll(asWritten: string[] = []): Promise<void> {
    const attributes = join(gitFolder, "info/attributes");
    try {
      await mkdir(join(gitFolder, "info"), { recursive: true });
      await writeFile(attributes, asWritten.map((path) => `${patternFor(path)} -working-tree-encoding\n`).join(""));
      await git(copy.dir, [...flags, "add", "--all"], { env });
    } catch (error) {
      const [, path] = WRONG_ENCODING.exec(messageOf(error)) ?? [];
      if (!path || asWritten.includes(path)) throw error;
      await addAll([...asWritten, path]);
    } finally {
      await rm(attributes, { force: true });
    }
  }
  const currentTree = (): Promise<string> => addAll().then(() => git(copy.dir, ["write-tree"], { env }));
  const afterSetup = await currentTree();
  return async () => commitChange(repo, toChange(start, await changedFiles(repo, afterSetup, await currentTree())));
}
