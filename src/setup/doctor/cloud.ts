import { CLOUDS } from "../../catalog/clouds.ts";
import type { Config } from "../../documents/config.ts";
import { ID_TOKEN_ADVICE, ID_TOKEN_RISK, oidcLogin } from "../init/cloud-login.ts";
import { settingGroups } from "../model-access.ts";
import { variablesOf, type Workflow } from "../workflow.ts";
import { fail, pass, type Result, unknown, warn } from "./check.ts";
import type { GitHubFacts } from "./facts.ts";

const INIT_AGAIN = 'Run "briefwright init", which writes the workflow for the config\'s cloud.';

/** Whether the workflow can reach the config's cloud, and what its way of signing in allows. */
export function checkCloud(workflow: Workflow, config: Config): Result | undefined {
  if (!config.cloud) return undefined;
  const { title } = CLOUDS[config.cloud];
  const given = variablesOf(workflow, "work");
  const absent = settingGroups(config).filter((group) => !group.some((name) => name in given));
  if (absent.length > 0)
    return fail(absent.map((group) => `The work job does not pass ${group.join(" or ")}.`).join("\n"), INIT_AGAIN);
  const grants = workflow.jobs.work?.permissions ?? workflow.permissions;
  // A permission that the config asks for leaves nothing to mend, so its risk is told without a warning.
  if (typeof grants === "object" && grants?.["id-token"] === "write")
    return oidcLogin(config) ? pass(`${ID_TOKEN_RISK} ${ID_TOKEN_ADVICE}`) : warn(ID_TOKEN_RISK, ID_TOKEN_ADVICE);
  if (oidcLogin(config)) return fail('The config asks for OIDC, and the work job lacks "id-token: write".', INIT_AGAIN);
  if (config.cloud_login === "oidc") return warn(`There is no OIDC for ${title}.`, 'Remove "cloud_login".');
  return pass(`The work job is set up for ${title}, which was not asked.`);
}

/** Whether the Actions variables are set that the workflow reads for the cloud. */
export function checkCloudVariables(
  { variables }: GitHubFacts,
  workflow: Workflow,
  config: Config,
): Result | undefined {
  if (!config.cloud) return undefined;
  const work = JSON.stringify(workflow.jobs.work ?? {});
  const groups = [...settingGroups(config), ...(oidcLogin(config)?.variables ?? []).map((name) => [name])];
  const set = { ...variables.shared.value, ...variables.own.value };
  const absent = groups.filter(
    (group) => group.some((name) => work.includes(`vars.${name}`)) && !group.some((name) => set[name]),
  );
  if (absent.length === 0) return pass("The cloud's variables are set.");
  const where = "Settings → Secrets and variables → Actions → Variables";
  const hidden = variables.own.hidden ?? variables.shared.hidden;
  if (hidden) return unknown(`Not seen: ${hidden}`, `Use an admin's token, or look under ${where}.`);
  return fail(absent.map((group) => `Not set: ${group.join(" or ")}.`).join("\n"), `Add it under ${where}.`);
}
