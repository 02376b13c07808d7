import type { AgentChoice } from "./agents.ts";
import type { Cloud } from "./clouds.ts";

const AGENT_ROLES = ["planning", "examine", "work", "review"] as const;

export type AgentRole = (typeof AGENT_ROLES)[number];
export type Role = "interview" | AgentRole;
export type Profile = "max" | "quality" | "balanced" | "budget";

/** The part of the config that agents read. It is declared here because the config's schema imports their table. */
export interface AgentConfig {
  agent: AgentChoice;
  agents?: Partial<Record<AgentRole, AgentChoice>>;
  cloud?: Cloud;
  agent_env: string[];
  agent_settings: boolean;
  profile: Profile;
  models: Partial<Record<Role, string>>;
  timeouts: { command_minutes: number };
}

export function agentFor(config: AgentConfig, role: AgentRole): AgentChoice {
  return config.agents?.[role] ?? config.agent;
}

/** Each agent that has a role, once, with the worker first. */
export function agentsIn(config: AgentConfig): AgentChoice[] {
  const agents = (["work", ...AGENT_ROLES] as const).map((role) => agentFor(config, role));
  return [...new Map(agents.map((agent) => [JSON.stringify(agent), agent])).values()];
}

/** The examiner shares the worker's model only as long as it is the same agent. */
export function configuredModel(config: AgentConfig, role: Role): string | undefined {
  const isWorker = (other: AgentRole): boolean =>
    JSON.stringify(agentFor(config, other)) === JSON.stringify(agentFor(config, "work"));
  return config.models[role] ?? (role === "examine" && isWorker(role) ? config.models.work : undefined);
}

export function commandLimitMs({ timeouts }: AgentConfig): number {
  return Math.ceil(timeouts.command_minutes * 60_000);
}
