import type { Environment } from "../system/environment.ts";
import { withTempDir } from "../system/temp.ts";
import type { Agent } from "./agent.ts";
import { driveClaude } from "./claude.ts";
import { type CliDriver, cliAdapter } from "./cli-adapter.ts";
import { driveCodex } from "./codex.ts";
import { commandAdapter } from "./command.ts";
import type { AgentConfig } from "./config.ts";
import type { Adapter } from "./execution.ts";
import { excerpt } from "./failure.ts";
import { hideKeys } from "./keys.ts";
import { CANCELLED, failed, overBudget } from "./outcome.ts";
import { AGENTS, type AgentRow } from "./table.ts";

const DRIVERS: Record<AgentRow["protocol"], CliDriver> = { "claude-stream": driveClaude, "codex-exec": driveCodex };

function adapterFor(agent: AgentConfig["agent"]): Adapter {
  if (typeof agent !== "string") return commandAdapter(agent.command);
  const row = AGENTS[agent];
  return cliAdapter(row, DRIVERS[row.protocol]);
}

export function createAgent(config: AgentConfig, env: Environment): Agent {
  const adapter = adapterFor(config.agent);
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
