import type { Config } from "../documents/config.ts";
import { findProject, localConfig, type Project } from "./project.ts";
import { Terminal } from "./terminal/terminal.ts";

/** What `interview`, `plan` and `run` start with, before they know their feature. */
export interface Invocation {
  project: Project;
  config: Config;
  terminal: Terminal;
  /** Flags that the hints repeat. */
  flags: string;
}

export async function invocationOf({ agent, json }: { agent?: string; json?: boolean }): Promise<Invocation> {
  const project = await findProject();
  const config = localConfig(project, agent);
  return { project, config, terminal: new Terminal(json === true), flags: agent ? ` --agent ${agent}` : "" };
}
