import type { AgentOutcome, AgentRequest } from "./agent.ts";
import { missingKey } from "./failure.ts";
import { type CliName, locateCli } from "./install.ts";
import { firstKey, type Key } from "./keys.ts";
import { failed } from "./outcome.ts";
import type { Adapter, AgentSetting } from "./run.ts";

export type CliRun = <Result>(
  request: AgentRequest<Result>,
  setting: AgentSetting,
  cli: { program: string; key: Key },
) => Promise<AgentOutcome<Result>>;

/** Looks for the key first, so that a missing secret does not wait for an install. */
export function cliAdapter(name: CliName, keyNames: string[], run: CliRun): Adapter {
  return async (request, setting) => {
    const key = firstKey(setting.env, keyNames);
    if (!key) return failed(missingKey(keyNames), 0);
    const found = await locateCli(name, setting.env, request.signal);
    return "cause" in found ? failed(found, 0) : run(request, setting, { program: found.program, key });
  };
}
