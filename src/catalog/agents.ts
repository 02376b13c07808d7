import { VENDORS, type Vendor } from "./vendors.ts";

// Keeping the key out of a shell's environment prevents accidents, and does not stop hostile code of the same user.
// Only Codex confines what a task writes: the others can write whatever the user can, and all have the network. A
// read-only job has no shell, or Codex's read-only sandbox, or a copy that is thrown away; for a command agent that
// is not enforced. Copilot's CLI comes under GitHub's own licence. opencode downloads ripgrep when it first searches,
// unless `rg` is on PATH.

export interface AgentRow {
  /** Whose models it runs. They decide the models' names and prices, and the variables for a base URL. */
  vendors: [Vendor, ...Vendor[]];
  /** The variables that it takes its key from. The first that is set is used, and `init` asks for the very first. */
  keys: string[];
  /** What a key cannot be used without. */
  partners?: Record<string, string>;
  /** Whether the config's `cloud` takes the vendor's place. */
  usesCloud?: true;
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
  /** Variables that keep `--version` from looking for a newer one. */
  offline?: Record<string, string>;
}

const ROWS = {
  claude: {
    vendors: ["anthropic"],
    usesCloud: true,
    keys: [...VENDORS.anthropic.keys, "CLAUDE_CODE_OAUTH_TOKEN"],
    cli: { program: "claude", package: "@anthropic-ai/claude-code", version: "2.1.352", installScript: "install.cjs" },
    runnerSetup: [],
  },
  codex: {
    vendors: ["openai"],
    keys: VENDORS.openai.keys,
    cli: { program: "codex", package: "@openai/codex", version: "0.177.3" },
    runnerSetup: ["sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0"],
  },
  copilot: {
    vendors: ["github"],
    keys: VENDORS.github.keys,
    partners: { COPILOT_PROVIDER_API_KEY: VENDORS.github.baseUrl.variable },
    cli: {
      program: "copilot",
      package: "@github/copilot",
      version: "1.0.102",
      offline: { COPILOT_AUTO_UPDATE: "false", COPILOT_OFFLINE: "true" },
    },
    runnerSetup: [],
  },
  gemini: {
    vendors: ["google"],
    keys: VENDORS.google.keys,
    cli: { program: "gemini", package: "@google/gemini-cli", version: "0.72.0" },
    runnerSetup: [],
  },
  opencode: {
    vendors: ["anthropic", "openai", "google"],
    keys: [...VENDORS.anthropic.keys, "OPENAI_API_KEY", ...VENDORS.google.keys],
    cli: { program: "opencode", package: "opencode-ai", version: "1.19.5", installScript: "postinstall.mjs" },
    runnerSetup: [],
  },
} satisfies Record<string, AgentRow>;

export type AgentName = keyof typeof ROWS;

/** A row of the table, any command, or any program that speaks the Agent Client Protocol. */
export type AgentChoice = AgentName | { command: string[] } | { acp: string[] };

/** Every agent that has a name in the config and after `--agent`. agents/create-agent.ts has a driver for each. */
export const AGENTS: Record<AgentName, AgentRow> = ROWS;

export const AGENT_NAMES = Object.keys(AGENTS) as AgentName[];

export const DEFAULT_AGENT: AgentName = "claude";

export function isAgentName(name: string): name is AgentName {
  return Object.hasOwn(AGENTS, name);
}

/** Its name in the table, or its program. */
export function nameOf(agent: AgentChoice): string {
  if (typeof agent === "string") return agent;
  return ("acp" in agent ? agent.acp : agent.command)[0] ?? "";
}

/** The names for a message, as in "a, b or c". */
export function agentChoices(...others: string[]): string {
  const names = [...AGENT_NAMES, ...others];
  return `${names.slice(0, -1).join(", ")} or ${names.at(-1)}`;
}
