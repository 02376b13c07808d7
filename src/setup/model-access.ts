import { cloudOf, namedAgentsIn, needsOf, needsOfCloud } from "../agents/needs.ts";
import type { Config } from "../documents/config.ts";
import { ID_TOKEN_ADVICE, ID_TOKEN_RISK, oidcLogin } from "./init/cloud-login.ts";

/** For each agent that needs a stored key, the variables of which it needs one. What a command needs is not known. */
export function keyGroups(config: Config): string[][] {
  const withKeys = namedAgentsIn(config).filter((agent) => !(cloudOf(config, agent) && oidcLogin(config)));
  return withKeys.map((agent) => needsOf(config, agent).keys);
}

/** The settings that the cloud needs, which are no secret. One of each group is enough. */
export function settingGroups({ cloud }: Config): string[][] {
  return cloud ? needsOfCloud(cloud).required : [];
}

/** What a person has to do before a model can be asked. */
export function accessSteps(config: Config): string[] {
  const login = oidcLogin(config);
  const keys = new Set(keyGroups(config).flatMap((group) => group.slice(0, 1)));
  const variables = [...settingGroups(config).flatMap((group) => group.slice(0, 1)), ...(login?.variables ?? [])];
  return [
    ...[...keys].map((key) => `Add the Actions secret ${key}, as with "gh secret set ${key}".`),
    ...variables.map((name) => `Add the Actions variable ${name}, as with "gh variable set ${name}".`),
    ...(login ? [`Have the cloud trust this repository's OIDC tokens. ${ID_TOKEN_RISK} ${ID_TOKEN_ADVICE}`] : []),
  ];
}

/** The permissions with which the work job pays for a model. They write nothing to the repository. */
export function payingScopes(config: Config | null): string[] {
  if (!config) return [];
  return [
    ...(config.cloud ? ["id-token"] : []),
    ...(namedAgentsIn(config).includes("copilot") ? ["copilot-requests"] : []),
  ];
}
