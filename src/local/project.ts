import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { agentChoices, isAgentName } from "../catalog/agents.ts";
import { agentsIn } from "../catalog/roles.ts";
import { CONFIG_PATH, type Config } from "../documents/config.ts";
import { readConfig } from "../documents/read-config.ts";
import { UsageError } from "../system/exit.ts";
import { git } from "../system/git.ts";
import { mustRead, repositoryRoot } from "../system/repository.ts";
import { decodeText } from "../text/decode.ts";

/** The person's repository. Its working folder is only ever read. */
export interface Project {
  root: string;
  gitFolder: string;
  /** Where local features are kept. Linked work trees share it. */
  home: string;
}

export async function findProject(): Promise<Project> {
  const root = await repositoryRoot();
  const gitFolder = resolve(root, await git(root, ["rev-parse", "--git-common-dir"]));
  return { root, gitFolder, home: join(gitFolder, "briefwright") };
}

/** Settings come from the working folder: they are the person's own, whether committed or not. */
export function readSetting({ root }: Project, path: string): string | null {
  try {
    return mustRead(path, decodeText(readFileSync(join(root, path))));
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return null;
    throw error;
  }
}

/** Nobody reviews task branches here, and a feature that was left halfway must not hold up the next. */
export function localConfig(project: Project, agent?: string): Config {
  if (agent !== undefined && !isAgentName(agent))
    throw new UsageError(`--agent takes ${agentChoices()}. For any other, set agent: { command } in ${CONFIG_PATH}.`);
  const config = mustRead(CONFIG_PATH, readConfig(readSetting(project, CONFIG_PATH)));
  const isOverridden = agent !== undefined && agentsIn(config).some((other) => other !== agent);
  return {
    ...config,
    // The config's model names are those of the config's agent.
    ...(isOverridden && { agent, agents: undefined, models: {} }),
    merge: "auto",
    max_active: Number.MAX_SAFE_INTEGER,
  };
}
