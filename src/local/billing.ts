import { COMMAND_KEYS, pickVariables } from "../agents/keys.ts";
import { modelKey } from "../agents/model-key.ts";
import { cloudOf, findKey, needsOf } from "../agents/needs.ts";
import { type AgentChoice, nameOf } from "../catalog/agents.ts";
import type { Cloud } from "../catalog/clouds.ts";
import { CLOUDS } from "../catalog/clouds.ts";
import { agentsIn } from "../catalog/roles.ts";
import { VENDORS } from "../catalog/vendors.ts";
import { CONFIG_PATH, type Config } from "../documents/config.ts";
import type { Environment } from "../system/environment.ts";

export interface Billing {
  /** The names of the variables whose accounts may be billed. Never their values. */
  variables: string[];
  notice: string;
  /** Whether every agent can start at all. */
  ready: boolean;
}

function route(env: Environment, cloud: Cloud | undefined, baseUrls: string[]): string {
  const [baseUrl] = Object.keys(pickVariables(env, cloud ? [CLOUDS[cloud].baseUrl] : baseUrls));
  return `${cloud ? ` on ${CLOUDS[cloud].title}` : ""}${baseUrl ? `, through ${baseUrl}` : ""}`;
}

function billingOf(agent: AgentChoice, config: Config, env: Environment): Billing {
  if (typeof agent !== "string") {
    const named = config.agent_env.filter((name) => /key|token/i.test(name));
    const variables = Object.keys(pickVariables(env, [...COMMAND_KEYS, ...named]));
    const keys =
      variables.length > 0 ? `It is given ${variables.join(", ")}, which may be billed.` : "It is given no key.";
    return { variables, ready: true, notice: `The agent is your own command, ${nameOf(agent)}. ${keys}` };
  }
  const needs = needsOf(config, agent);
  const key = findKey(needs, env);
  if ("cause" in key) {
    const hasKey = Object.keys(pickVariables(env, needs.keys)).length > 0;
    const noKey = `The agent ${agent} has no key. Set ${needs.keys.join(" or ")}, or choose another agent with --agent or in ${CONFIG_PATH}.`;
    return { variables: [], ready: false, notice: hasKey ? key.message : noKey };
  }
  const way = route(env, cloudOf(config, agent), needs.baseUrls);
  return {
    variables: [key.name],
    ready: true,
    notice: `The agent ${agent} bills the account behind ${key.name}${way}.`,
  };
}

export function agentBilling(config: Config, env: Environment): Billing {
  const billings = agentsIn(config).map((agent) => billingOf(agent, config, env));
  return {
    variables: [...new Set(billings.flatMap(({ variables }) => variables))],
    notice: billings.map(({ notice }) => notice).join(" "),
    ready: billings.every(({ ready }) => ready),
  };
}

/** Null when rules alone lead the interview, which is free. */
export function interviewBilling(config: Config, env: Environment): Billing | null {
  const key = modelKey(config, env);
  if (!key) return null;
  const way = route(env, config.cloud, [VENDORS[key.vendor].baseUrl.variable]);
  return { variables: [key.name], ready: true, notice: `The interview bills the account behind ${key.name}${way}.` };
}
