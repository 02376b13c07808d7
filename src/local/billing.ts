import { firstKey, KEY_NAMES, modelKey, pickVariables, readVariable } from "../agents/keys.ts";
import { AGENTS } from "../agents/table.ts";
import { VENDORS, type Vendor } from "../agents/vendors.ts";
import { CONFIG_PATH, type Config } from "../documents/config.ts";
import type { Environment } from "../system/environment.ts";

export interface Billing {
  /** The names of the variables whose accounts may be billed. Never their values. */
  variables: string[];
  notice: string;
  /** Whether the agent can start at all. */
  ready: boolean;
}

function through(env: Environment, vendor: Vendor): string {
  const { variable } = VENDORS[vendor].baseUrl;
  return readVariable(env, variable) ? `, through ${variable}` : "";
}

export function agentBilling({ agent, agent_env }: Config, env: Environment): Billing {
  if (typeof agent !== "string") {
    const named = agent_env.filter((name) => /key|token/i.test(name));
    const variables = Object.keys(pickVariables(env, [...KEY_NAMES, ...named]));
    const keys =
      variables.length > 0 ? `It is given ${variables.join(", ")}, which may be billed.` : "It is given no key.";
    return { variables, ready: true, notice: `The agent is your own command, ${agent.command[0]}. ${keys}` };
  }
  const key = firstKey(env, AGENTS[agent].keys);
  if (!key) {
    const notice = `The agent ${agent} has no key. Set ${AGENTS[agent].keys.join(" or ")}, or choose another agent with --agent or in ${CONFIG_PATH}.`;
    return { variables: [], ready: false, notice };
  }
  const route = through(env, AGENTS[agent].vendor);
  return {
    variables: [key.name],
    ready: true,
    notice: `The agent ${agent} bills the account behind ${key.name}${route}.`,
  };
}

/** Null when rules alone lead the interview, which is free. */
export function interviewBilling(config: Config, env: Environment): Billing | null {
  const key = modelKey(config, env);
  if (!key) return null;
  const route = through(env, key.vendor);
  return { variables: [key.name], ready: true, notice: `The interview bills the account behind ${key.name}${route}.` };
}
