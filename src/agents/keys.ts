import { AGENTS } from "../catalog/agents.ts";
import { CLOUDS } from "../catalog/clouds.ts";
import { VENDORS, type Vendor } from "../catalog/vendors.ts";
import type { Environment } from "../system/environment.ts";

/** The keys that a user's own program is given without asking. It gets any other through `agent_env`. */
export const COMMAND_KEYS = [...AGENTS.claude.keys, ...AGENTS.codex.keys];

/** Every variable that may hold a credential for a model. */
export const KEY_NAMES = [
  ...new Set([
    ...Object.values(AGENTS).flatMap(({ keys }) => keys),
    ...Object.values(CLOUDS).flatMap(({ keys, extraSecrets = [] }) => [...keys, ...extraSecrets]),
  ]),
];

export interface Key {
  name: string;
  value: string;
}

/** Actions passes a missing secret as an empty string, and a pasted one often ends in a line break. */
export function readVariable(env: Environment, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

/** Those of the named variables that are set. */
export function pickVariables(env: Environment, names: string[]): Record<string, string> {
  const picked: Record<string, string> = {};
  for (const name of names) {
    const value = readVariable(env, name);
    if (value) picked[name] = value;
  }
  return picked;
}

export function firstKey(env: Environment, names: string[]): Key | undefined {
  const [first] = Object.entries(pickVariables(env, names));
  return first && { name: first[0], value: first[1] };
}

export function commandVariables(env: Environment): Record<string, string> {
  return pickVariables(env, [...COMMAND_KEYS, VENDORS.anthropic.baseUrl.variable, VENDORS.openai.baseUrl.variable]);
}

export function baseUrlOf(vendor: Vendor, env: Environment): string {
  const { variable, usual } = VENDORS[vendor].baseUrl;
  return readVariable(env, variable) ?? usual;
}

/** Anything shorter is a setting or a placeholder for a local server, and replacing it would garble ordinary words. */
const SHORTEST_SECRET = 12;

export function secretValues(env: Environment, names: string[]): string[] {
  return Object.values(pickVariables(env, names)).filter((value) => value.length >= SHORTEST_SECRET);
}

export function hideKeys(text: string, env: Environment): string {
  return secretValues(env, KEY_NAMES).reduce((hidden, key) => hidden.replaceAll(key, "***"), text);
}
