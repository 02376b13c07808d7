import { AGENTS, type AgentName } from "../catalog/agents.ts";
import { CLOUDS, type Cloud } from "../catalog/clouds.ts";
import { type AgentConfig, agentsIn } from "../catalog/roles.ts";
import { VENDORS } from "../catalog/vendors.ts";
import type { Environment } from "../system/environment.ts";
import { type Failure, missingKey } from "./failure.ts";
import { firstKey, type Key, readVariable } from "./keys.ts";

/** The variables through which an agent, or the interview, reaches its model. */
export interface Needs {
  /** One of these must be set. */
  keys: string[];
  /** What a key cannot be used without. */
  partners: Record<string, string>;
  extraSecrets: string[];
  /** One of each group must be set. They are no secret. */
  required: string[][];
  /** Each names another server than the usual one. */
  baseUrls: string[];
}

export function needsOfCloud(cloud: Cloud): Needs {
  const { keys, partners = {}, extraSecrets = [], required, baseUrl } = CLOUDS[cloud];
  return { keys, partners, extraSecrets, required, baseUrls: [baseUrl] };
}

export function cloudOf(config: Pick<AgentConfig, "cloud">, agent: AgentName): Cloud | undefined {
  return AGENTS[agent].usesCloud ? config.cloud : undefined;
}

export function needsOf(config: Pick<AgentConfig, "cloud">, agent: AgentName): Needs {
  const cloud = cloudOf(config, agent);
  if (cloud) return needsOfCloud(cloud);
  const { keys, vendors, partners = {} } = AGENTS[agent];
  const baseUrls = vendors.map((vendor) => VENDORS[vendor].baseUrl.variable);
  return { keys, partners, extraSecrets: [], required: [], baseUrls };
}

/** The named agents that have a role. What a user's own program needs is not known. */
export function namedAgentsIn(config: AgentConfig): AgentName[] {
  return agentsIn(config).filter((agent) => typeof agent === "string");
}

export function secretsOf({ keys, extraSecrets }: Needs): string[] {
  return [...keys, ...extraSecrets];
}

export function settingsOf({ required, baseUrls }: Needs): string[] {
  return [...new Set([...required.flat(), ...baseUrls])];
}

/** The key to use, if all that it needs is set. */
export function findKey({ keys, partners, required }: Needs, env: Environment): Key | Failure {
  const key = firstKey(env, keys);
  if (!key) return missingKey(keys);
  const partner = partners[key.name];
  const absent = [...required, ...(partner ? [[partner]] : [])].find(
    (names) => !names.some((name) => readVariable(env, name)),
  );
  if (!absent) return key;
  const advice = "Set it for the workflow's work job, or in the environment of a local run.";
  return { cause: "credentials", message: `${key.name} cannot be used without ${absent.join(" or ")}. ${advice}` };
}
