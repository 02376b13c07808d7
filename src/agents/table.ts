import { VENDORS, type Vendor } from "./vendors.ts";

// Data only, because the config's schema and the CLI's help read it.

export interface AgentRow {
  /** How it is started and read. create-agent.ts has a driver for each. */
  protocol: "claude-stream" | "codex-exec";
  /** Decides its models, their prices and the variable for a base URL. */
  vendor: Vendor;
  /** The variables that it takes its key from. The first that is set is used, and `init` asks for the very first. */
  keys: string[];
  cli: PinnedCli;
  /** Shell commands that the work job has to run before the agent can start on GitHub's runners. */
  runnerSetup: string[];
}

/** What is installed from npm when `program` is not on PATH. */
export interface PinnedCli {
  program: string;
  package: string;
  version: string;
  /** Install scripts are off. This names the one script that the package needs to put its binary in place. */
  installScript?: string;
}

const ROWS = {
  claude: {
    protocol: "claude-stream",
    vendor: "anthropic",
    keys: [...VENDORS.anthropic.keys, "CLAUDE_CODE_OAUTH_TOKEN"],
    cli: { program: "claude", package: "@anthropic-ai/claude-code", version: "2.1.352", installScript: "install.cjs" },
    runnerSetup: [],
  },
  codex: {
    protocol: "codex-exec",
    vendor: "openai",
    keys: VENDORS.openai.keys,
    cli: { program: "codex", package: "@openai/codex", version: "0.177.3" },
    runnerSetup: ["sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0"],
  },
} satisfies Record<string, AgentRow>;

export type AgentName = keyof typeof ROWS;

/** Every agent that has a name in the config and after `--agent`. */
export const AGENTS: Record<AgentName, AgentRow> = ROWS;

export const AGENT_NAMES = Object.keys(AGENTS) as AgentName[];

export const DEFAULT_AGENT: AgentName = "claude";

export function isAgentName(name: string): name is AgentName {
  return Object.hasOwn(AGENTS, name);
}

/** Undefined for a user's own command, of which nothing is known. */
export function rowOf(agent: AgentName | { command: string[] }): AgentRow | undefined {
  return typeof agent === "string" ? AGENTS[agent] : undefined;
}

/** The names for a message, as in "a, b or c". */
export function agentChoices(...others: string[]): string {
  const names = [...AGENT_NAMES, ...others];
  return `${names.slice(0, -1).join(", ")} or ${names.at(-1)}`;
}
