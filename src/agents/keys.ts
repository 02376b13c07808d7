import type { Config } from "../documents/config.ts";
import type { Environment } from "../system/environment.ts";
import type { Vendor } from "./profiles.ts";

/** The variables that each agent CLI takes its key from. The first that is set is used. */
export const AGENT_KEYS = {
  claude: ["ANTHROPIC_API_KEY", "CLAUDE_CODE_OAUTH_TOKEN"],
  codex: ["OPENAI_API_KEY", "CODEX_API_KEY"],
};

export const KEY_NAMES = [...AGENT_KEYS.claude, ...AGENT_KEYS.codex];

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

/** The key for one-shot model calls. With both vendors' keys, the vendor of the agent wins. */
export function modelKey({ agent }: Config, env: Environment): (Key & { vendor: Vendor }) | undefined {
  const vendors: Vendor[] = agent === "codex" ? ["openai", "anthropic"] : ["anthropic", "openai"];
  const names = { anthropic: ["ANTHROPIC_API_KEY"], openai: AGENT_KEYS.codex };
  return vendors.flatMap((vendor) => {
    const key = firstKey(env, names[vendor]);
    return key ? [{ ...key, vendor }] : [];
  })[0];
}

export function openAiBaseUrl(env: Environment): string {
  return readVariable(env, "OPENAI_BASE_URL") ?? "https://api.openai.com/v1";
}

/** Anything shorter is a setting or a placeholder for a local server, and replacing it would garble ordinary words. */
const SHORTEST_SECRET = 12;

export function secretValues(env: Environment, names: string[]): string[] {
  return Object.values(pickVariables(env, names)).filter((value) => value.length >= SHORTEST_SECRET);
}

export function hideKeys(text: string, env: Environment): string {
  return secretValues(env, KEY_NAMES).reduce((hidden, key) => hidden.replaceAll(key, "***"), text);
}
