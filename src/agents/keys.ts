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
  return Object.entries(pickVariables(env, names)).map(([name, value]) => ({ name, value }))[0];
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

/** Anything shorter is a placeholder for a local server, and replacing it would garble ordinary words. */
const SHORTEST_SECRET = 12;

export function hideKeys(text: string, env: Environment): string {
  return Object.values(pickVariables(env, KEY_NAMES))
    .filter((key) => key.length >= SHORTEST_SECRET)
    .reduce((hidden, key) => hidden.replaceAll(key, "***"), text);
}
