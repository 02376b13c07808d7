import { execFileSync } from "node:child_process";
import { stringify } from "yaml";
import type { AgentChoice } from "../catalog/agents.ts";
import { CONFIG_PATH } from "../documents/config.ts";
import { readConfig } from "../documents/read-config.ts";
import { withModelAccess } from "../setup/init/agent-needs.ts";
import { starterConfig } from "../setup/init/config.ts";
import { usableRepository } from "../setup/init/usable.ts";
import { writeWorkflow } from "../setup/init/workflow.ts";
import { learn } from "../setup/learn/learn.ts";
import { COPIED_ACTION, RUNNER_PATH, WORKFLOW_PATH } from "../setup/paths.ts";
import type { Repository } from "../setup/repository.ts";
import { type Runner, readRunner } from "../setup/runner.ts";
import type { Environment } from "../system/environment.ts";
import { gitPaths } from "../system/git.ts";
import { describeFinding, type Reading } from "../text/finding.ts";
import { modelAccess } from "./model-access.ts";

async function committed(repo: string): Promise<Repository> {
  const paths = await gitPaths(repo, "ls-tree", ["-r", "--full-tree", "--name-only", "HEAD"]).catch(() => {
    throw new Error(`${repo} is not a git repository with at least one commit.`);
  });
  return usableRepository(paths, (path) => {
    try {
      return execFileSync("git", ["cat-file", "blob", `HEAD:${path}`], {
        cwd: repo,
        stdio: "pipe",
        maxBuffer: 2 ** 26,
      });
    } catch {
      return undefined;
    }
  }).repository;
}

function valid<T>(file: string, { value, findings }: Reading<T>): T {
  if (!value) throw new Error(findings.map((finding) => describeFinding({ ...finding, file })).join("\n"));
  return value;
}

/** The repository's own config and runner, or else those that `init` would write. */
function settingsOf(repository: Repository): { config: string; runner: Runner } {
  const config = repository.read(CONFIG_PATH);
  if (config !== undefined)
    return { config, runner: valid(RUNNER_PATH, readRunner(repository.read(RUNNER_PATH) ?? "")) };
  const learned = learn(repository);
  return { config: starterConfig(learned, {}, true), runner: learned.runner };
}

/** The config and workflow for a sandbox copy of `repo`, with the chosen agent and what it needs of `env`. */
export async function filesFor(
  repo: string | undefined,
  agent: AgentChoice | undefined,
  env: Environment,
): Promise<Record<"files" | "secrets" | "vars", Record<string, string>>> {
  const { config, runner } = repo
    ? settingsOf(await committed(repo))
    : { config: "checks: { tests: node --test }", runner: {} };
  const own = valid(CONFIG_PATH, readConfig(config));
  const value = agent ? { ...own, agent, agents: undefined } : own;
  const { secrets, vars } = modelAccess(value, env);
  // Without the config, since the sandbox can neither prepare a runner for an agent nor sign in by OIDC.
  const workflow = writeWorkflow({ action: COPIED_ACTION, app: false, config: null, runner, ci: [] });
  const files = {
    [CONFIG_PATH]: stringify(value),
    [WORKFLOW_PATH]: withModelAccess(workflow, Object.keys(secrets), Object.keys(vars)),
  };
  return { files, secrets, vars };
}
