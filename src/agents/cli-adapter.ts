import type { AgentOutcome, AgentRequest } from "./agent.ts";
import type { Adapter, AgentContext } from "./execution.ts";
import { missingKey } from "./failure.ts";
import { locateCli } from "./install.ts";
import { firstKey, type Key } from "./keys.ts";
import { failed } from "./outcome.ts";
import { chooseModel, ROLE_OF_JOB } from "./profiles.ts";
import type { AgentRow } from "./table.ts";

/** Speaks one protocol, to a CLI that is installed and has a key. */
export type CliDriver = <Result>(
  request: AgentRequest<Result>,
  context: AgentContext,
  cli: { program: string; key: Key; model: string },
) => Promise<AgentOutcome<Result>>;

/** Looks for the key first, so that a missing secret does not wait for an install. */
export function cliAdapter({ keys, cli, vendor }: AgentRow, drive: CliDriver): Adapter {
  return async (request, context) => {
    const key = firstKey(context.env, keys);
    if (!key) return failed(missingKey(keys), 0);
    const found = await locateCli(cli, context.env, request.signal);
    if ("cause" in found) return failed(found, 0);
    const model = chooseModel(context.config, vendor, ROLE_OF_JOB[request.job]);
    return drive(request, context, { program: found.program, key, model });
  };
}
