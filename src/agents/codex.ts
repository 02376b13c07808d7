import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type CliRun, cliAdapter } from "./cli-adapter.ts";
import { codexConfig } from "./codex-config.ts";
import { CodexMeter } from "./codex-meter.ts";
import { readCodexOutput } from "./codex-output.ts";
import { prepareCleanUp, sandboxProblem, toolchainCaches } from "./codex-sandbox.ts";
import { AGENT_KEYS, openAiBaseUrl } from "./keys.ts";
import { failed } from "./outcome.ts";
import { chooseModel, ROLE_OF_JOB } from "./profiles.ts";
import { runAgentProcess } from "./run.ts";
import { strictSchemaOf } from "./schema.ts";

const runCodex: CliRun = async (request, setting, { program, key }) => {
  const { config, env, scratch } = setting;
  const model = chooseModel(config, "openai", ROLE_OF_JOB[request.job]);
  const home = join(scratch, "config");
  const schemaFile = join(scratch, "schema.json");
  const settings = codexConfig(request, { model, baseUrl: openAiBaseUrl(env), caches: toolchainCaches(env) });
  await mkdir(home);
  await writeFile(join(home, "config.toml"), settings);
  await writeFile(schemaFile, JSON.stringify(strictSchemaOf(request.resultSchema)));
  const problem = await sandboxProblem(program, home, env);
  if (problem) return failed(problem, 0);

  const cleanUp = prepareCleanUp(request.cwd);
  const halt = new AbortController();
  const running = runAgentProcess(request, setting, {
    program,
    args: [
      "exec",
      ...(config.agent_settings && request.job === "task" ? ["--trust"] : []),
      "--json",
      "--skip-git-repo-check",
      "--output-schema",
      schemaFile,
      "-",
    ],
    variables: { CODEX_API_KEY: key.value, CODEX_HOME: home },
    halt: halt.signal,
    stopSignal: "SIGINT",
  });
  const meteredUsd = await new CodexMeter(home, model).follow(running, (costUsd) => {
    if (costUsd >= request.budgetUsd) halt.abort();
  });
  await cleanUp();
  return readCodexOutput(await running, request, { keyName: key.name, model, meteredUsd });
};

export const codexAdapter = cliAdapter("codex", AGENT_KEYS.codex, runCodex);
