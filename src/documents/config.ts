import * as z from "zod";
import { AGENT_NAMES, DEFAULT_AGENT } from "../catalog/agents.ts";
import { CLOUD_NAMES } from "../catalog/clouds.ts";
import { agentFor } from "../catalog/roles.ts";

export const CONFIG_PATH = ".github/briefwright.yml";

const command = z.string().trim().min(1);
const minutes = z.number().positive().max(340);
const dollars = z.number().nonnegative();
const modelName = z.string().min(1).optional();

const checkSchema = z.union([command, z.strictObject({ run: command, timeout_minutes: minutes.optional() })]);

const commandLine = z.array(z.string()).min(1);
const agent = z.union([
  z.enum(AGENT_NAMES),
  z.strictObject({ command: commandLine }),
  z.strictObject({ acp: commandLine }),
]);

export const configSchema = z.strictObject({
  agent: agent.default(DEFAULT_AGENT),
  /** Another agent for a role. */
  agents: z.strictObject({ planning: agent, examine: agent, work: agent, review: agent }).partial().optional(),
  /** Where Claude Code and the interview get Claude, if not from Anthropic. */
  cloud: z.enum(CLOUD_NAMES).optional(),
  /** How the workflow that `init` writes signs in to the cloud. Without it, by a key. */
  cloud_login: z.enum(["key", "oidc"]).optional(),
  /** Names of further environment variables that the agent process receives. */
  agent_env: z.array(z.string()).default([]),
  /** Whether a task's agent loads the repository's own hooks, MCP servers and settings. */
  agent_settings: z.boolean().default(false),
  /** Names of further environment variables that setup, verify and check commands receive. */
  command_env: z.array(z.string()).default([]),
  /** Whether a task's agent receives them too. */
  agent_command_env: z.boolean().default(false),
  profile: z.enum(["max", "quality", "balanced", "budget"]).default("balanced"),
  models: z
    .strictObject({ interview: modelName, planning: modelName, examine: modelName, work: modelName, review: modelName })
    .prefault({}),
  merge: z.enum(["manual", "auto"]).default("manual"),
  /** Whether a task waits for its dependencies to merge, or starts on top of them once they are proven. */
  start: z.enum(["merged", "proven"]).default("merged"),
  /** The branch that new features are built on, in place of the default branch. */
  base: z.string().trim().min(1).optional(),
  /** Paths or globs that any task may change, such as a changelog. */
  companions: z.array(z.string().trim().min(1)).default([]),
  /** Bots whose open review threads go into every rework. */
  review_bots: z.array(z.string().trim().min(1)).default([]),
  conventions: z
    .strictObject({
      subjects: z.enum(["auto", "conventional", "plain"]).default("auto"),
      sign_off: z.union([z.literal("auto"), z.boolean(), z.string().regex(/^[^<>\n]+ <[^<>\s]+>$/)]).default("auto"),
      pull_template: z.boolean().default(true),
    })
    .prefault({}),
  max_parallel: z.number().int().min(1).max(20).default(3),
  max_attempts: z.number().int().min(1).max(10).default(3),
  max_active: z.number().int().min(1).default(3),
  max_fix_rounds: z.number().int().min(0).max(5).default(2),
  /** Whether a read-only agent reviews each task and the finished feature against their criteria. */
  review: z.boolean().default(true),
  /** Tests that a separate agent writes before a task starts. `acceptanceMode` has the default. */
  acceptance: z.enum(["hidden", "keep", "off"]).optional(),
  budget: z
    .strictObject({
      feature_usd: dollars.default(25),
      daily_usd: dollars.default(100),
      run_usd: z.number().positive().default(5),
    })
    .prefault({}),
  timeouts: z.strictObject({ agent_minutes: minutes.default(30), command_minutes: minutes.default(10) }).prefault({}),
  interview: z.strictObject({ questions_per_round: z.number().int().min(1).max(3).default(3) }).prefault({}),
  setup: z.array(command).default([]),
  checks: z.record(z.string(), checkSchema).default({}),
  rtc: z
    .strictObject({
      browsers: z.array(z.string()).min(1).default(["chromium"]),
      device: command.optional(),
      network: command.optional(),
      fallback: command.optional(),
      firewall: command.optional(),
    })
    .prefault({}),
});

export type Config = z.infer<typeof configSchema>;

export function defaultConfig(): Config {
  return configSchema.parse({});
}

/** A command agent may not know the job `examine`, and the `budget` profile does not pay for it. */
export function acceptanceMode(config: Config): NonNullable<Config["acceptance"]> {
  const examiner = agentFor(config, "examine");
  const mayNotKnowJob = typeof examiner !== "string" && "command" in examiner && !config.agents?.examine;
  return config.acceptance ?? (mayNotKnowJob || config.profile === "budget" ? "off" : "hidden");
}

export function checkCommands({ checks }: Config): string[] {
  return Object.values(checks).map((check) => (typeof check === "string" ? check : check.run));
}
