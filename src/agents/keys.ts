import type { Environment } from "../system/environment.ts";

export const KEY_NAMES = ["ANTHROPIC_API_KEY", "CLAUDE_CODE_OAUTH_TOKEN", "OPENAI_API_KEY", "CODEX_API_KEY"];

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
