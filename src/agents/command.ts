import { readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { MAX_RESULT_BYTES, type ResultFile, readCommandOutput } from "./command-output.ts";
import { hideKeys, KEY_NAMES, pickVariables } from "./keys.ts";
import { ROLE_OF_JOB } from "./profiles.ts";
import { type Adapter, type AgentSetting, runAgentProcess } from "./run.ts";
import { jsonSchemaOf } from "./schema.ts";

async function readResultFile(path: string, { env }: AgentSetting): Promise<ResultFile> {
  const stats = await stat(path).catch(() => undefined);
  // Reading a pipe in the file's place would never end.
  if (!stats?.isFile()) return "missing";
  if (stats.size > MAX_RESULT_BYTES) return "too-large";
  return { text: hideKeys(await readFile(path, "utf8"), env) };
}

export function commandAdapter([program = "", ...args]: string[]): Adapter {
  return async (request, setting) => {
    const resultFile = join(setting.scratch, "result.json");
    const schemaFile = join(setting.scratch, "schema.json");
    await writeFile(schemaFile, JSON.stringify(jsonSchemaOf(request.resultSchema)));
    const model = setting.config.models[ROLE_OF_JOB[request.job]];
    const run = await runAgentProcess(request, setting, {
      program,
      args,
      variables: {
        ...pickVariables(setting.env, [...KEY_NAMES, "ANTHROPIC_BASE_URL", "OPENAI_BASE_URL"]),
        ...(model && { BRIEFWRIGHT_MODEL: model }),
        BRIEFWRIGHT_JOB: request.job,
        BRIEFWRIGHT_RESULT: resultFile,
        BRIEFWRIGHT_SCHEMA: schemaFile,
        BRIEFWRIGHT_BUDGET_USD: String(request.budgetUsd),
      },
    });
    return readCommandOutput(run, request, await readResultFile(resultFile, setting));
  };
}
