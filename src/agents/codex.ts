import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { mayWrite } from "./agent.ts";
import type { CliDriver } from "./cli-adapter.ts";
import { codexConfig } from "./codex-config.ts";
import { CodexMeter } from "./codex-meter.ts";
import { readCodexOutput } from "./codex-output.ts";
import { prepareCleanUp, sandboxProblem, toolchainCaches } from "./codex-sandbox.ts";
import { codexEvents } from "./events.ts";
import { executeAgent } from "./execution.ts";
import { onJsonLines } from "./json.ts";
import { baseUrlOf } from "./keys.ts";
import { failed } from "./outcome.ts";
import { strictSchemaOf } from "./schema.ts";

export const driveCodex: CliDriver = async (request, context, { program, key, model }) => {
  const { config, env, scratch } = context;
  const home = join(scratch, "config");
  const schemaFile = join(scratch, "schema.json");
  const caches = [...toolchainCaches(env), ...(request.writable ?? [])];
  const settings = codexConfig(request, { model, baseUrl: baseUrlOf("openai", env), caches });
  await mkdir(home);
  await writeFile(join(home, "config.toml"), settings);
  await writeFile(schemaFile, JSON.stringify(strictSchemaOf(request.resultSchema)));
  const cleanUp = prepareCleanUp(request.cwd);
  const problem = await sandboxProblem(request, context, { program, home });
  if (problem) return cleanUp().then(() => failed(problem, 0));

  const halt = new AbortController();
  const running = executeAgent(request, context, {
    program,
    args: [
      "exec",
      ...(config.agent_settings && mayWrite(request.job) ? ["--trust"] : []),
      "--json",
      "--skip-git-repo-check",
      "--output-schema",
      schemaFile,
      "-",
    ],
    variables: { CODEX_API_KEY: key.value, CODEX_HOME: home },
    halt: halt.signal,
    stopSignal: "SIGINT",
    onStdout: onJsonLines((line) => {
      for (const event of codexEvents(line)) request.onEvent?.(event);
    }),
  });
  const meteredUsd = await new CodexMeter(home, model).follow(running, (costUsd) => {
    if (costUsd >= request.budgetUsd) halt.abort();
  });
  await cleanUp();
  return readCodexOutput(await running, request, { keyName: key.name, model, meteredUsd });
};
