import { COMMAND_KEYS, commandVariables, pickVariables } from "../agents/keys.ts";
import { namedAgentsIn, needsOf, needsOfCloud, secretsOf, settingsOf } from "../agents/needs.ts";
import type { Config } from "../documents/config.ts";
import type { Environment } from "../system/environment.ts";

/** The variables that the config's agents and the interview need, as the sandbox's secrets and variables. */
export function modelAccess(config: Config, env: Environment): Record<"secrets" | "vars", Record<string, string>> {
  const needs = namedAgentsIn(config).map((agent) => needsOf(config, agent));
  if (config.cloud) needs.push(needsOfCloud(config.cloud));
  const baseUrls = Object.keys(commandVariables(env)).filter((name) => !COMMAND_KEYS.includes(name));
  return {
    secrets: pickVariables(env, [...COMMAND_KEYS, ...needs.flatMap(secretsOf)]),
    vars: pickVariables(env, [...baseUrls, ...needs.flatMap(settingsOf)]),
  };
}
