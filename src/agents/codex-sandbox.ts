import { existsSync } from "node:fs";
import { rmdir } from "node:fs/promises";
import { join } from "node:path";
import { allowedEnvironment, type Environment } from "../system/environment.ts";
import { runProcess } from "../system/process.ts";
import { excerpt, type Failure } from "./failure.ts";
import { AGENTS } from "./table.ts";

/** Compilers and package managers fail when they cannot write their caches. */
export function toolchainCaches({ HOME: home }: Environment): string[] {
  const names = [".cache", ".npm", ".cargo", ".gradle", ".m2", ".nuget", "go"];
  return home ? names.map((name) => join(home, name)).filter((path) => existsSync(path)) : [];
}

/** Where the sandbox cannot start, Codex runs anyway and spends the budget on commands that all fail. */
export async function sandboxProblem(program: string, home: string, env: Environment): Promise<Failure | undefined> {
  const options = { cwd: home, env: { ...allowedEnvironment(env), CODEX_HOME: home }, timeoutMs: 30_000 };
  const { exitCode, output } = await runProcess(program, ["sandbox", "--", "true"], options);
  const complaint = output.split("\n").find((line) => line.startsWith("bwrap:"));
  if (exitCode === 0 || !complaint) return undefined;
  const commands = AGENTS.codex.runnerSetup.join(" && ");
  const advice = `It needs user namespaces. On a hosted Ubuntu runner, run \`${commands}\` before Briefwright starts.`;
  return { cause: "not-installed", message: `Codex's sandbox cannot start (${excerpt(complaint)}). ${advice}` };
}

/** The sandbox mounts over these, and leaves them behind as empty directories when it is stopped. */
const MOUNT_POINTS = [".agents", ".aws", ".codex", ".git"];

export function prepareCleanUp(workTree: string): () => Promise<unknown> {
  const absent = MOUNT_POINTS.map((name) => join(workTree, name)).filter((path) => !existsSync(path));
  // rmdir refuses a directory that the agent put something in.
  return () => Promise.allSettled(absent.map((path) => rmdir(path)));
}
