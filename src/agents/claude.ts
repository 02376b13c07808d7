import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type AgentRequest, mayWrite } from "./agent.ts";
import { ClaudeMeter, isKeyRejection, readClaudeOutput } from "./claude-output.ts";
import type { CliDriver } from "./cli-adapter.ts";
import { executeAgent } from "./execution.ts";
import { onJsonLines } from "./json.ts";
import { KEY_NAMES, pickVariables } from "./keys.ts";
import { jsonSchemaOf } from "./schema.ts";
import { VENDORS } from "./vendors.ts";

/** Ends a loop that costs too little for the budget to catch. */
const MAX_TURNS = 300;

const SWITCHES = {
  CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
  DISABLE_AUTOUPDATER: "1",
  DISABLE_TELEMETRY: "1",
  DISABLE_ERROR_REPORTING: "1",
  // The default of ten takes three minutes to report an outage.
  CLAUDE_CODE_MAX_RETRIES: "5",
};

/**
 * Runs before each shell command. Claude Code's own way to hide the key leaves stub files in the work tree.
 * Each command leads a process group of its own, so without the trap its background jobs would outlive the agent.
 */
const SHELL_PRELUDE = `unset ${KEY_NAMES.join(" ")}
trap 'trap "" TERM; kill -TERM -- -$$ 2>/dev/null || true' EXIT
`;

function claudeArguments(request: AgentRequest<unknown>, model: string, usesSettings: boolean): string[] {
  const writes = mayWrite(request.job);
  const webTools = request.web ? ["WebSearch", "WebFetch"] : [];
  const tools = ["Read", "Grep", "Glob", ...(writes ? ["Bash", "Edit", "Write"] : []), ...webTools].join(",");
  return [
    ["-p", "--output-format", "stream-json", "--verbose", "--include-partial-messages", "--no-session-persistence"],
    ["--json-schema", JSON.stringify(jsonSchemaOf(request.resultSchema))],
    ["--model", model, "--max-turns", String(MAX_TURNS), "--max-budget-usd", String(request.budgetUsd)],
    // The repository's hooks, MCP servers, commands and settings stay out unless the config lets them in.
    usesSettings && writes
      ? ["--setting-sources", "project"]
      : ["--setting-sources", "", "--strict-mcp-config", "--disable-slash-commands"],
    ["--permission-mode", "dontAsk", "--tools", tools, "--allowedTools", tools],
    writes ? [] : ["--restricted"],
  ].flat();
}

export const driveClaude: CliDriver = async (request, context, { program, key, model }) => {
  const { config, env, scratch } = context;
  const shellPrelude = join(scratch, "prelude.sh");
  await writeFile(shellPrelude, SHELL_PRELUDE);
  const halt = new AbortController();
  const meter = new ClaudeMeter();
  const execution = await executeAgent(request, context, {
    program,
    args: claudeArguments(request, model, config.agent_settings),
    variables: {
      ...SWITCHES,
      ...pickVariables(env, [key.name, VENDORS.anthropic.baseUrl.variable]),
      CLAUDE_CONFIG_DIR: join(scratch, "config"),
      CLAUDE_CODE_TMPDIR: scratch,
      CLAUDE_ENV_FILE: shellPrelude,
    },
    halt: halt.signal,
    // After SIGINT it still reports its cost; after SIGTERM it does not.
    stopSignal: "SIGINT",
    onStdout: onJsonLines((event) => {
      meter.add(event);
      if (meter.costUsd >= request.budgetUsd || isKeyRejection(event)) halt.abort();
    }),
  });
  return readClaudeOutput(execution, request, { keyName: key.name, meteredUsd: meter.costUsd });
};
