import type { AgentName } from "./table.ts";

export type Role = "interview" | "planning" | "work" | "review";
export type Profile = "max" | "quality" | "balanced" | "budget";

/** The part of the config that agents read. It is declared here because the config's schema imports their table. */
export interface AgentConfig {
  agent: AgentName | { command: string[] };
  agent_env: string[];
  agent_settings: boolean;
  profile: Profile;
  models: Partial<Record<Role, string>>;
}
