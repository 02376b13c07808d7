import { missingKey } from "../../agents/failure.ts";
import type { Config } from "../../documents/config.ts";
import { BOT_ADVICE } from "../advice.ts";
import { oidcLogin } from "../init/cloud-login.ts";
import { keyGroups } from "../model-access.ts";
import { isForApp, variablesOf, type Workflow } from "../workflow.ts";
import { fail, pass, type Result, unknown, warn } from "./check.ts";
import type { GitHubFacts } from "./facts.ts";
import { secretsIn } from "./workflow.ts";

/** Each of these refuses a commit that is written straight to a branch, or a merge commit. */
const BLOCKING_RULES = `creation update pull_request required_status_checks required_deployments merge_queue workflows
  code_scanning required_linear_history`.split(/\s+/);
const HARMLESS_RULES = ["required_signatures", "non_fast_forward", "copilot_code_review", "tag_name_pattern"];

function notSeen(reason: string, where: string): Result {
  return unknown(`Not seen: ${reason}`, `Use an admin's token, or look under ${where}.`);
}

function variable({ variables: { own, shared } }: GitHubFacts, name: string): string | undefined {
  return own.value?.[name] ?? shared.value?.[name];
}

export function usesHostedApp(facts: GitHubFacts, workflow: Workflow): boolean {
  const names = ["BRIEFWRIGHT_EVENTS", "BRIEFWRIGHT_PUBLISH"];
  return isForApp(workflow) || names.every((name) => variable(facts, name)?.toLowerCase() === "app");
}

/** Whether an app's token does the writing, in place of the job's own. */
function writesAsApp(facts: GitHubFacts, workflow: Workflow): boolean {
  return usesHostedApp(facts, workflow) || Boolean(variable(facts, "BRIEFWRIGHT_APP_ID"));
}

export function checkActions({ actions }: GitHubFacts, workflow: Workflow): Result {
  const where = "Settings → Actions → General";
  if (!actions.value) return notSeen(actions.hidden, where);
  const { enabled, allowed, mustPin } = actions.value;
  if (!enabled) return fail("Actions are turned off.", `Turn them on under ${where}.`);
  const allow = `Under ${where}, allow the actions that GitHub made, and any other that the workflow uses.`;
  if (allowed === "local_only") return fail("Only the owner's own actions may run.", allow);
  const used = Object.values(workflow.jobs).flatMap(({ steps }) => steps.flatMap(({ uses }) => uses ?? []));
  const unpinned = [...new Set(used)].filter((uses) => !/^\.\/|@[0-9a-f]{40}$/.test(uses));
  if (mustPin && unpinned.length > 0)
    return fail(
      `Actions must be pinned, and these are not: ${unpinned.join(", ")}.`,
      "Name each by its full commit SHA.",
    );
  return allowed === "all"
    ? pass("Actions may run.")
    : unknown("Only listed actions may run, and doctor does not read the list.", allow);
}

export function checkSecrets(facts: GitHubFacts, workflow: Workflow, config: Config): Result {
  const given = variablesOf(workflow, "work");
  const secretsFor = (keys: string[]): string[] => secretsIn(keys.map((name) => given[name]));
  const unseen = keyGroups(config).find((keys) => secretsFor(keys).length === 0);
  if (unseen) return unknown("The workflow takes the model key from no secret.", missingKey(unseen).message);
  const forAgents = keyGroups(config).map(secretsFor);
  const others = secretsIn([...config.agent_env, ...config.command_env].map((name) => given[name]));
  if (variable(facts, "BRIEFWRIGHT_APP_ID") && !isForApp(workflow)) others.push("BRIEFWRIGHT_APP_KEY");
  // One secret of each group is enough.
  const groups = [...forAgents, ...others.map((name) => [name])].filter((group) => group.length > 0);
  if (groups.length === 0 && oidcLogin(config)) return pass("None is needed, since the work job signs in by OIDC.");
  if (groups.length === 0)
    return unknown(
      "The agent is a command, and its config names no secret.",
      'If it needs one, list it in "agent_env".',
    );

  const { own, shared } = facts.secrets;
  const present = [...(own.value ?? []), ...(shared.value ?? [])];
  const absent = groups.filter((group) => !group.some((name) => present.includes(name)));
  const found = [...new Set(groups.flat())].filter((name) => present.includes(name));
  if (absent.length === 0) return pass(`Set: ${found.join(", ")}. GitHub does not show their values.`);
  const where = "Settings → Secrets and variables → Actions";
  const hidden = own.hidden ?? shared.hidden;
  if (hidden) return notSeen(hidden, where);
  const detail = absent.map((group) => `Not set: ${group.join(" or ")}.`).join("\n");
  if (workflow.jobs.work?.environment)
    return unknown(`${detail} The work job's environment was not read.`, "Look under Settings → Environments.");
  const key = forAgents.find((group) => absent.includes(group));
  return fail(detail, key ? missingKey(key).message : `Add it under ${where}.`);
}

export function checkPulls(facts: GitHubFacts, workflow: Workflow): Result {
  const { mayOpenPulls, variables } = facts;
  if (writesAsApp(facts, workflow)) return pass("An app opens them, so the setting for Actions does not matter.");
  if (mayOpenPulls.hidden) return notSeen(mayOpenPulls.hidden, "Settings → Actions → General");
  if (mayOpenPulls.value && facts.defaultBranchRules.value?.includes("required_status_checks"))
    return warn(
      `${facts.defaultBranch} requires checks. On a pull request from the workflow's own token they wait for approval, or never start.`,
      'Give the workflow an app token, with "briefwright register". Until then approve the runs, or close and reopen the pull request.',
    );
  if (mayOpenPulls.value) return pass("Actions may open pull requests.");
  if (variables.own.hidden ?? variables.shared.hidden)
    return unknown("The setting is off, and whether an app opens them could not be seen.", BOT_ADVICE.pulls);
  return fail("The setting that lets Actions open them is off.", BOT_ADVICE.pulls);
}

export function checkRules(facts: GitHubFacts, workflow: Workflow): Result {
  const { rules } = facts;
  if (!rules.value) return notSeen(rules.hidden, "Settings → Rules");
  const limiting = rules.value.filter((type) => !HARMLESS_RULES.includes(type));
  if (limiting.length === 0) return pass("No ruleset stands in the way. Classic branch protection was not read.");
  const detail = `These rules apply to briefwright/**: ${limiting.join(", ")}.`;
  const fix = `The bot would report: ${BOT_ADVICE.rules}`;
  if (!limiting.some((type) => BLOCKING_RULES.includes(type))) return warn(`${detail} They may refuse a change.`, fix);
  return writesAsApp(facts, workflow)
    ? unknown(`${detail} Whether the app may bypass them was not read.`, fix)
    : fail(detail, fix);
}
