import { type AgentConfig, type AgentRole, configuredModel, type Profile, type Role } from "../catalog/roles.ts";
import { type Tier, VENDORS, type Vendor } from "../catalog/vendors.ts";
import type { AgentJob } from "./agent.ts";

/** Planning gets the best model of each profile, because every task pays for a bad plan. */
const PROFILES: Record<Profile, Record<Exclude<Role, "examine">, Tier>> = {
  max: { interview: "strong", planning: "top", work: "top", review: "top" },
  quality: { interview: "strong", planning: "top", work: "strong", review: "strong" },
  balanced: { interview: "everyday", planning: "strong", work: "everyday", review: "everyday" },
  budget: { interview: "small", planning: "everyday", work: "everyday", review: "small" },
};

export const ROLE_OF_JOB: Record<AgentJob, AgentRole> = {
  plan: "planning",
  refine: "planning",
  research: "planning",
  examine: "examine",
  task: "work",
  review: "review",
  ask: "review",
  critique: "review",
};

export function chooseModel(config: AgentConfig, vendor: Vendor, role: Role): string {
  const tier = PROFILES[config.profile][role === "examine" ? "work" : role];
  return configuredModel(config, role) ?? VENDORS[vendor].models[tier].name;
}
