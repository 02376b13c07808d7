import { AGENTS, type AgentName } from "../catalog/agents.ts";
import { configuredModel } from "../catalog/roles.ts";
import { VENDORS, type Vendor } from "../catalog/vendors.ts";
import type { AgentOutcome, AgentRequest } from "./agent.ts";
import { cloudModel } from "./cloud-models.ts";
import type { Adapter, AgentContext } from "./execution.ts";
import { locateCli } from "./install.ts";
import type { Key } from "./keys.ts";
import { cloudOf, findKey, needsOf } from "./needs.ts";
import { failed } from "./outcome.ts";
import { chooseModel, ROLE_OF_JOB } from "./profiles.ts";

/** A CLI that is installed and has a key. */
export interface ReadyCli {
  program: string;
  key: Key;
  vendor: Vendor;
  model: string;
}

/** Speaks one CLI's protocol. */
export type CliDriver = <Result>(
  request: AgentRequest<Result>,
  context: AgentContext,
  cli: ReadyCli,
) => Promise<AgentOutcome<Result>>;

/** Looks for the key first, so that a missing secret does not wait for an install. */
export function cliAdapter(name: AgentName, drive: CliDriver): Adapter {
  const { cli, vendors } = AGENTS[name];
  return async (request, context) => {
    const { config, env } = context;
    const role = ROLE_OF_JOB[request.job];
    const needs = needsOf(config, name);
    // With several vendors to choose from, a model such as "openai/gpt-6-luna" names its own.
    const isNamed = (vendor: Vendor): boolean => configuredModel(config, role)?.startsWith(`${vendor}/`) ?? false;
    const named = vendors.length > 1 ? vendors.find(isNamed) : undefined;
    const key = findKey(named ? { ...needs, keys: VENDORS[named].keys } : needs, env);
    if ("cause" in key) return failed(key, 0);
    const found = await locateCli(cli, env, request.signal);
    if ("cause" in found) return failed(found, 0);
    const vendor = vendors.find((candidate) => VENDORS[candidate].keys.includes(key.name)) ?? vendors[0];
    const chosen = chooseModel(config, vendor, role).slice(named ? `${named}/`.length : 0);
    const model = cloudModel(cloudOf(config, name), chosen, env);
    request.onEvent?.({ kind: "model", text: model });
    return drive(request, context, { program: found.program, key, vendor, model });
  };
}
