import type { Config } from "../documents/config.ts";
import type { AgentJob } from "./agent.ts";

export type Vendor = "anthropic" | "openai";
export type Role = keyof Config["models"];
type Tier = "top" | "strong" | "everyday" | "small";

const MODELS: Record<Vendor, Record<Tier, string>> = {
  anthropic: {
    top: "claude-fable-5-2",
    strong: "claude-opus-5-5",
    everyday: "claude-sonnet-5-5",
    small: "claude-haiku-5-5",
  },
  openai: { top: "gpt-6.3-astra", strong: "gpt-6.2-sol", everyday: "gpt-6.1-terra", small: "gpt-6-luna" },
};

/** Planning gets the best model of each profile, because every task pays for a bad plan. */
const PROFILES: Record<Config["profile"], Record<Role, Tier>> = {
  max: { interview: "strong", planning: "top", work: "top", review: "top" },
  quality: { interview: "strong", planning: "top", work: "strong", review: "strong" },
  balanced: { interview: "everyday", planning: "strong", work: "everyday", review: "everyday" },
  budget: { interview: "small", planning: "everyday", work: "everyday", review: "small" },
};

export const ROLE_OF_JOB: Record<AgentJob, Role> = {
  plan: "planning",
  refine: "planning",
  research: "planning",
  task: "work",
  review: "review",
  critique: "review",
};

export function chooseModel(config: Config, vendor: Vendor, role: Role): string {
  return config.models[role] ?? MODELS[vendor][PROFILES[config.profile][role]];
}
