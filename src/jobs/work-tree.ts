import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import type { AgentRequest } from "../agents/agent.ts";
import { CONFIG_PATH } from "../documents/config.ts";
import { Copy } from "../proof/copy/copy.ts";
import { bareOutcome } from "../proof/run/observe.ts";
import { readSource } from "../system/checkout/source.ts";
import { git } from "../system/git.ts";
import { withTempDir } from "../system/temp.ts";
import { code, codeBlock } from "../text/escape.ts";
import type { Job } from "./job.ts";
import { watchCopy } from "./snapshot.ts";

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

/** Where an agent runs, and what it needs to run the repository's commands there. */
export type AgentPlace = Pick<AgentRequest<unknown>, "cwd" | "variables" | "writable">;

export interface WorkTree {
  dir: string;
  /** Files that hold conflict markers, from bringing earlier work onto the new base. */
  conflicts: string[];
  setupFailure: string | null;
  /** To be called before each agent. If the proof has had to stop this tree's database, the tree is set up anew. */
  prepare: () => Promise<AgentPlace>;
  /** Ends what the agent left running, and commits the tree as it is now, without what the setup commands changed. */
  snapshot: () => Promise<string>;
  /** Commits the tree under an agent that is still running. */
  peek: () => Promise<string>;
  hasServices: () => boolean;
  /** A new folder outside the tree that an agent may write to. */
  makeFolder: () => Promise<string>;
}

async function describeSetupFailure(job: Job, { dir, setupFailure }: Copy): Promise<string | null> {
  if (!setupFailure) return null;
  const { command, ending, output } = await bareOutcome(setupFailure, { ...job, dir });
  const what = ending === "timed-out" ? "did not end within its time limit" : "failed";
  return `The setup command ${code(command)} in ${CONFIG_PATH} ${what}:\n${codeBlock(output.slice(-1200), "")}`;
}

/** A tree at `start` with the setup commands' effects, for agents to change. */
export function withTreeAt<T>(job: Job, start: string, use: (tree: WorkTree) => Promise<T>): Promise<T> {
  return withTempDir(async (scratch) => {
    const copy = new Copy(job, await readSource(job.repo), scratch);
    let capture = (): Promise<string> => Promise.resolve(start);
    const tree: WorkTree = {
      dir: copy.dir,
      conflicts: [],
      setupFailure: null,
      async prepare() {
        if (!copy.isUsable) {
          const commit = await capture();
          await copy.startOver(commit);
          capture = await watchCopy(job.repo, copy, commit);
          tree.setupFailure = await describeSetupFailure(job, copy);
        }
        return { cwd: copy.dir, variables: copy.agentVariables(), writable: [scratch] };
      },
      snapshot: () => copy.services.stopLaterOnes().then(capture),
      peek: () => capture(),
      hasServices: () => copy.services.state === "running",
      makeFolder: () => mkdtemp(join(scratch, "agent-")),
    };
    try {
      await tree.prepare();
      return await use(tree);
    } finally {
      await copy.services.stop();
    }
  });
}
