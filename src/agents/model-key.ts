import { AGENTS } from "../catalog/agents.ts";
import type { AgentConfig } from "../catalog/roles.ts";
import { VENDORS, type Vendor } from "../catalog/vendors.ts";
import type { Environment } from "../system/environment.ts";
import { firstKey, type Key } from "./keys.ts";
import { findKey, namedAgentsIn, needsOfCloud } from "./needs.ts";

/** Copilot has no API for single questions. */
export type InterviewVendor = Exclude<Vendor, "github">;

/**
 * The key for one-shot model calls. With several vendors' keys, the vendor of the agent wins.
 * A team that names a cloud may be bound to it, so no other key stands in for the cloud's.
 */
export function modelKey(config: AgentConfig, env: Environment): (Key & { vendor: InterviewVendor }) | undefined {
  if (config.cloud) {
    const key = findKey(needsOfCloud(config.cloud), env);
    return "cause" in key ? undefined : { ...key, vendor: "anthropic" };
  }
  const preferred = namedAgentsIn(config).flatMap((agent) => AGENTS[agent].vendors.filter((name) => name !== "github"));
  for (const vendor of [...preferred, "anthropic", "openai"] as const) {
    const key = firstKey(env, VENDORS[vendor].keys);
    if (key) return { ...key, vendor };
  }
  return undefined;
}
