import type { Config } from "../documents/config.ts";
import type { Environment } from "../system/environment.ts";
import { withTempDir } from "../system/temp.ts";
import type { Agent } from "./agent.ts";
import { claudeAdapter } from "./claude.ts";
import { codexAdapter } from "./codex.ts";
import { commandAdapter } from "./command.ts";
import { excerpt } from "./failure.ts";
import type { CliName } from "./install.ts";
import { hideKeys } from "./keys.ts";
import { CANCELLED, failed, overBudget } from "./outcome.ts";
import type { Adapter } from "./run.ts";

const ADAPTERS: Record<CliName, Adapter> = { claude: claudeAdapter, codex: codexAdapter };

export function createAgent(config: Config, env: Environment): Agent {
  const adapter = typeof config.agent === "string" ? ADAPTERS[config.agent] : commandAdapter(config.agent.command);
  return async (request) => {
    if (request.signal?.aborted) return failed(CANCELLED, 0);
    if (request.budgetUsd <= 0) return failed(overBudget(0), 0);
    try {
      return await withTempDir((scratch) => adapter(request, { config, env, scratch }));
    } catch (error) {
      const message = `The agent could not be run: ${excerpt(hideKeys(String(error), env))}`;
      return failed({ cause: "crashed", message }, null);
    }
  };
}
