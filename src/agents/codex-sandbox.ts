import { existsSync } from "node:fs";
import { rmdir } from "node:fs/promises";
import { join } from "node:path";
import { AGENTS } from "../catalog/agents.ts";
import type { Environment } from "../system/environment.ts";
import { runProcess } from "../system/process.ts";
import type { AgentRequest } from "./agent.ts";
import { type AgentContext, environmentOf } from "./execution.ts";
import { excerpt, type Failure } from "./failure.ts";
import { hideKeys } from "./keys.ts";
import { CANCELLED } from "./outcome.ts";

/** Compilers and package managers fail when they cannot write their caches. */
export function toolchainCaches({ HOME: home }: Environment): string[] {
  const names = [".cache", ".npm", ".cargo", ".gradle", ".m2", ".nuget", "go"];
  return home ? names.map((name) => join(home, name)).filter((path) => existsSync(path)) : [];
}

const NAMESPACE_FAULT = /namespace|permission|not permitted|uid map|RTM_NEWADDR|apparmor/i;
/** Another version of Codex may not have the command, which says nothing about its sandbox. */
const USAGE_ERROR = /^error: (unrecognized subcommand|unexpected argument)/m;

/**
 * Where the sandbox cannot start, Codex runs anyway and spends the budget on commands that all fail.
 * So one command is tried under the job's own settings, and whatever keeps it from succeeding is a problem.
 */
export async function sandboxProblem(
  request: AgentRequest<unknown>,
  context: AgentContext,
  { program, home }: { program: string; home: string },
): Promise<Failure | undefined> {
  const env = { ...environmentOf(request, context), CODEX_HOME: home };
  const options = { cwd: request.cwd, env, timeoutMs: 60_000, signal: request.signal };
  const { ending, exitCode, output } = await runProcess(program, ["sandbox", "--", "true"], options);
  if (ending === "cancelled") return CANCELLED;
  if ((ending === "exited" && exitCode === 0) || USAGE_ERROR.test(output)) return undefined;
  const silence = ending === "timed-out" ? "it did not answer in a minute" : "it ended without a word";
  const complaint = excerpt(hideKeys(output, context.env), "end") || silence;
  const advice = NAMESPACE_FAULT.test(output)
    ? `It needs user namespaces. On a hosted Ubuntu runner, run \`${AGENTS.codex.runnerSetup.join(" && ")}\` before Briefwright starts.`
    : "Make `codex sandbox -- true` succeed on this machine, or choose another agent.";
  return { cause: "not-installed", message: `Codex's sandbox cannot start (${complaint}). ${advice}` };
}

/** The sandbox mounts over these, and leaves them behind as empty directories when it is stopped. */
const MOUNT_POINTS = [".agents", ".aws", ".codex", ".git"];

export function prepareCleanUp(workTree: string): () => Promise<unknown> {
  const absent = MOUNT_POINTS.map((name) => join(workTree, name)).filter((path) => !existsSync(path));
  // rmdir refuses a directory that the agent put something in.
  return () => Promise.allSettled(absent.map((path) => rmdir(path)));
}
