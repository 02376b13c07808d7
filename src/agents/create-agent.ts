import type { AgentChoice, AgentName } from "../catalog/agents.ts";
import { type AgentConfig, agentFor } from "../catalog/roles.ts";
import type { Environment } from "../system/environment.ts";
import { withTempDir } from "../system/temp.ts";
import { acpAdapter } from "./acp/any.ts";
import { driveCopilot } from "./acp/copilot.ts";
import { driveGemini } from "./acp/gemini.ts";
import { driveOpencode } from "./acp/opencode.ts";
import type { Agent } from "./agent.ts";
import { driveClaude } from "./claude.ts";
import { type CliDriver, cliAdapter } from "./cli-adapter.ts";
import { driveCodex } from "./codex.ts";
import { commandAdapter } from "./command.ts";
import type { Adapter } from "./execution.ts";
import { excerpt } from "./failure.ts";
import { hideKeys } from "./keys.ts";
import { CANCELLED, failed, overBudget } from "./outcome.ts";
import { ROLE_OF_JOB } from "./profiles.ts";

const DRIVERS: Record<AgentName, CliDriver> = {
  claude: driveClaude,
  codex: driveCodex,
  copilot: driveCopilot,
  gemini: driveGemini,
  opencode: driveOpencode,
};

function adapterFor(agent: AgentChoice): Adapter {
  if (typeof agent === "string") return cliAdapter(agent, DRIVERS[agent]);
  return "acp" in agent ? acpAdapter(agent.acp) : commandAdapter(agent.command);
}

/** Hands each request to the agent that has its job's role. */
export function createAgent(config: AgentConfig, env: Environment): Agent {
  return async (request) => {
    const adapter = adapterFor(agentFor(config, ROLE_OF_JOB[request.job]));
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
