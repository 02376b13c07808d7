import { existsSync } from "node:fs";
import { mkdir, rmdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Environment } from "../system/environment.ts";
import { codexConfig } from "./codex-config.ts";
import { CodexMeter } from "./codex-meter.ts";
import { readCodexOutput } from "./codex-output.ts";
import { missingKey } from "./failure.ts";
import { locateCli } from "./install.ts";
import { firstKey, openAiBaseUrl } from "./keys.ts";
import { failed } from "./outcome.ts";
import { chooseModel, ROLE_OF_JOB } from "./profiles.ts";
import { type Adapter, runAgentProcess } from "./run.ts";
import { strictSchemaOf } from "./schema.ts";

const KEYS = ["OPENAI_API_KEY", "CODEX_API_KEY"];

/** The sandbox mounts over these, and leaves them behind as empty directories when it is stopped. */
const MOUNT_POINTS = [".agents", ".aws", ".codex", ".git"];

/** Compilers and package managers fail when they cannot write their caches. */
function toolchainCaches({ HOME: home }: Environment): string[] {
  const names = [".cache", ".npm", ".cargo", ".gradle", ".m2", ".nuget", "go"];
  return home ? names.map((name) => join(home, name)).filter((path) => existsSync(path)) : [];
}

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
  const leftovers = MOUNT_POINTS.map((name) => join(request.cwd, name)).filter((path) => !existsSync(path));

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
  // rmdir refuses a directory that the agent put something in.
  await Promise.allSettled(leftovers.map((path) => rmdir(path)));
  return readCodexOutput(await running, request, { keyName: key.name, model, meteredUsd });
};
