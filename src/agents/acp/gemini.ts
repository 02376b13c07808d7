import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { commandLimitMs } from "../../catalog/roles.ts";
import { VENDORS } from "../../catalog/vendors.ts";
import { mayWrite } from "../agent.ts";
import type { CliDriver } from "../cli-adapter.ts";
import { pickVariables } from "../keys.ts";
import { runAcp } from "./run.ts";

const LOGIN = "gemini-api-key";
const WRITING = ["run_shell_command", "write_file", "replace"];
const WEB = ["web_fetch", "google_web_search"];

export const driveGemini: CliDriver = async (request, context, { program, key, model }) => {
  const { config, env, scratch } = context;
  const writes = mayWrite(request.job);
  const settings = {
    general: { enableAutoUpdate: false, enableAutoUpdateNotification: false, maxAttempts: 4 },
    privacy: { usageStatisticsEnabled: false },
    telemetry: { enabled: false },
    // A sub-agent's tokens would be missing from the total.
    experimental: { enableAgents: false },
    context: { includeDirectories: request.readable ?? [] },
    advanced: { ignoreLocalEnv: true },
    security: { auth: { selectedType: LOGIN } },
    tools: {
      exclude: ["enter_plan_mode", "invoke_agent", ...(writes ? [] : WRITING), ...(request.web ? [] : WEB)],
      shell: { enableInteractiveShell: false, inactivityTimeout: Math.ceil(commandLimitMs(config) / 1000) },
    },
  };
  await mkdir(join(scratch, "config/.gemini"), { recursive: true });
  await writeFile(join(scratch, "config/.gemini/settings.json"), JSON.stringify(settings));
  return runAcp(request, context, {
    program,
    args: ["--acp", `--model=${model}`],
    variables: {
      ...pickVariables(env, [VENDORS.google.baseUrl.variable]),
      ...(config.agent_settings && writes && { GEMINI_CLI_TRUST_WORKSPACE: "true" }),
      GEMINI_CLI_HOME: join(scratch, "config"),
      // It would start a second copy of itself, only to raise its limit of memory.
      GEMINI_CLI_NO_RELAUNCH: "1",
    },
    // In its environment, the key would reach every shell command.
    login: { methodId: LOGIN, _meta: { "api-key": key.value } },
    keyName: key.name,
    tokens: { model, covers: "prompt" },
  });
};
