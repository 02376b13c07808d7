import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { codexConfig } from "./codex-config.ts";
import { CodexMeter } from "./codex-meter.ts";
import { readCodexOutput } from "./codex-output.ts";
import { prepareCleanUp, sandboxProblem, toolchainCaches } from "./codex-sandbox.ts";
import { missingKey } from "./failure.ts";
import { locateCli } from "./install.ts";
import { firstKey, openAiBaseUrl } from "./keys.ts";
import { failed } from "./outcome.ts";
import { chooseModel, ROLE_OF_JOB } from "./profiles.ts";
import { type Adapter, runAgentProcess } from "./run.ts";
import { strictSchemaOf } from "./schema.ts";

const KEYS = ["OPENAI_API_KEY", "CODEX_API_KEY"];

export const runCodex: Adapter = async (request, setting) => {
  const { config, env, scratch } = setting;
  const key = firstKey(env, KEYS);
  if (!key) return failed(missingKey(KEYS), 0);
  const cli = await locateCli("codex", env, request.signal);
  if ("cause" in cli) return failed(cli, 0);

  const model = chooseModel(config, "openai", ROLE_OF_JOB[request.job]);
  const home = join(scratch, "config");
  const schemaFile = join(scratch, "schema.json");
  const settings = codexConfig(request, { model, baseUrl: openAiBaseUrl(env), caches: toolchainCaches(env) });
  await mkdir(home);
  await writeFile(join(home, "config.toml"), settings);
  await writeFile(schemaFile, JSON.stringify(strictSchemaOf(request.resultSchema)));
  const problem = await sandboxProblem(cli.program, home, env);
  if (problem) return failed(problem, 0);

  const cleanUp = prepareCleanUp(request.cwd);
  const halt = new AbortController();
  const running = runAgentProcess(request, setting, {
    program: cli.program,
    args: ["exec", "--json", "--skip-git-repo-check", "--output-schema", schemaFile, "-"],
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
