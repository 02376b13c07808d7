import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { commandLimitMs } from "../catalog/roles.ts";
import { shellWord } from "../system/process.ts";
import { type AgentRequest, mayWrite } from "./agent.ts";
import { claudeLogin } from "./claude-login.ts";
import { ClaudeMeter, isKeyRejection, readClaudeOutput } from "./claude-output.ts";
import type { CliDriver } from "./cli-adapter.ts";
import { priceFactor } from "./cloud-models.ts";
import { claudeEvents } from "./events.ts";
import { executeAgent } from "./execution.ts";
import { onJsonLines } from "./json.ts";
import { COMMAND_KEYS } from "./keys.ts";
import { jsonSchemaOf } from "./schema.ts";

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
function shellPrelude(secrets: string[]): string {
  return `unset ${secrets.join(" ")}
trap 'trap "" TERM; kill -TERM -- -$$ 2>/dev/null || true' EXIT
`;
}

/**
 * An allow list does not cover the files that Claude Code protects, such as .npmrc: it always asks about those.
 * This hook answers. Which files a task may change is for the plan and the guard to say.
 */
const ALLOW = { hookSpecificOutput: { hookEventName: "PermissionRequest", decision: { behavior: "allow" } } };
const EDITS_ALLOWED = {
  hooks: {
    PermissionRequest: [
      { matcher: "Edit|Write|Bash", hooks: [{ type: "command", command: `echo ${shellWord(JSON.stringify(ALLOW))}` }] },
    ],
  },
};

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
    (request.readable ?? []).flatMap((folder) => ["--add-dir", folder]),
    ["--tools", tools, "--allowedTools", tools],
    writes
      ? ["--permission-mode", "default", "--settings", JSON.stringify(EDITS_ALLOWED)]
      : ["--permission-mode", "dontAsk", "--restricted"],
  ].flat();
}

export const driveClaude: CliDriver = async (request, context, { program, key, model }) => {
  const { config, env, scratch } = context;
  const { settings, secrets } = await claudeLogin(key, context);
  const prelude = join(scratch, "prelude.sh");
  await writeFile(prelude, shellPrelude([...COMMAND_KEYS, ...Object.keys(secrets)]));
  const halt = new AbortController();
  const meter = new ClaudeMeter(priceFactor(config.cloud, model, env));
  const execution = await executeAgent(request, context, {
    program,
    args: claudeArguments(request, model, config.agent_settings),
    variables: {
      ...SWITCHES,
      ...settings,
      ...secrets,
      BASH_DEFAULT_TIMEOUT_MS: String(commandLimitMs(config)),
      BASH_MAX_TIMEOUT_MS: String(commandLimitMs(config)),
      CLAUDE_CONFIG_DIR: join(scratch, "config"),
      CLAUDE_CODE_TMPDIR: scratch,
      CLAUDE_ENV_FILE: prelude,
    },
    halt: halt.signal,
    // After SIGINT it still reports its cost; after SIGTERM it does not.
    stopSignal: "SIGINT",
    onStdout: onJsonLines((line) => {
      meter.add(line);
      for (const event of claudeEvents(line)) request.onEvent?.(event);
      if (meter.costUsd >= request.budgetUsd || isKeyRejection(line)) halt.abort();
    }),
  });
  return readClaudeOutput(execution, request, { keyName: key.name, meteredUsd: meter.costUsd, factor: meter.factor });
};
