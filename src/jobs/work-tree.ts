import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { allowedEnvironment } from "../system/environment.ts";
import { git, gitPaths } from "../system/git.ts";
import { changedFiles, commitChange, toChange } from "../system/git-change.ts";
import { runShell } from "../system/process.ts";
import { withTempDir } from "../system/temp.ts";
import type { Job } from "./job.ts";

/** What tools leave behind in a repository that has not told git to ignore it. */
const LITTER = [
  "node_modules/",
  "__pycache__/",
  "*.pyc",
  ".pytest_cache/",
  ".mypy_cache/",
  ".ruff_cache/",
  ".venv/",
  ".DS_Store",
];

/** A checkout of one commit, with a scratch folder around it. Both are removed afterwards. */
export function withCheckout<T>(
  { repo }: Job,
  commit: string,
  use: (dir: string, scratch: string) => Promise<T>,
): Promise<T> {
  return withTempDir(async (scratch) => {
    const dir = join(scratch, "work");
    await git(repo, ["worktree", "add", "--quiet", "--detach", dir, commit]);
    return use(dir, scratch);
  });
}

export interface WorkTree {
  dir: string;
  /** Files that hold conflict markers, from bringing earlier work onto the new base. */
  conflicts: string[];
  setupFailure: string | null;
  /** Commits the tree as it is now, without what the setup commands changed. */
  snapshot: () => Promise<string>;
}

async function bringInEarlierWork(dir: string, head: string): Promise<string[]> {
  const failure = await git(dir, ["merge", "--no-commit", "--no-ff", head]).then(
    () => null,
    (error: unknown) => error,
  );
  const conflicts = await gitPaths(dir, "diff", ["--name-only", "--diff-filter=U"]);
  if (failure && conflicts.length === 0) throw failure;
  await git(dir, ["add", "--all"]);
  await git(dir, ["commit", "--quiet", "--allow-empty", "-m", "Earlier work on this task"]);
  return conflicts;
}

async function runSetup({ config, env, signal }: Job, cwd: string): Promise<string | null> {
  for (const command of config.setup) {
    const timeoutMs = config.timeouts.command_minutes * 60_000;
    const { exitCode, output } = await runShell(command, {
      cwd,
      env: allowedEnvironment(env, config.command_env),
      timeoutMs,
      signal,
    });
    if (exitCode !== 0) return `The setup command \`${command}\` failed:\n\`\`\`\n${output.slice(-1200)}\n\`\`\``;
  }
  return null;
}

/** The tree that a task's agents share: the run's base, any earlier work on the task, and the setup commands' effects. */
export function withWorkTree<T>(job: Job, use: (tree: WorkTree) => Promise<T>): Promise<T> {
  const { repo, run } = job;
  return withCheckout(job, run.base, async (dir, scratch) => {
    const conflicts = run.head === null ? [] : await bringInEarlierWork(dir, run.head);
    const start = await git(dir, ["rev-parse", "HEAD"]);
    const setupFailure = await runSetup(job, dir);

    // An index of our own, so that nothing the agent does with git changes what is captured.
    const env = { GIT_DIR: join(repo, ".git"), GIT_WORK_TREE: dir, GIT_INDEX_FILE: join(scratch, "index") };
    const excludes = join(scratch, "excludes");
    await writeFile(excludes, LITTER.join("\n"));
    await git(dir, ["read-tree", start], { env });
    const currentTree = async (): Promise<string> => {
      await git(dir, ["-c", `core.excludesFile=${excludes}`, "add", "--all"], { env });
      return git(dir, ["write-tree"], { env });
    };
    const afterSetup = await currentTree();
    const snapshot = async (): Promise<string> =>
      commitChange(repo, toChange(start, await changedFiles(repo, afterSetup, await currentTree())));
    return use({ dir, conflicts, setupFailure, snapshot });
  });
}
