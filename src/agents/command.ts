import { readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { configuredModel } from "../catalog/roles.ts";
import { MAX_RESULT_BYTES, type ResultFile, readCommandOutput } from "./command-output.ts";
import { type Adapter, type AgentContext, executeAgent } from "./execution.ts";
import { commandVariables, hideKeys } from "./keys.ts";
import { ROLE_OF_JOB } from "./profiles.ts";
import { jsonSchemaOf } from "./schema.ts";

// The command runs without a shell. To stop it, its process group gets SIGTERM, and SIGKILL five seconds later. An
// `error` in its result takes the place of the result, whatever the exit status.

async function readResultFile(path: string, { env }: AgentContext): Promise<ResultFile> {
  const stats = await stat(path).catch(() => undefined);
  // Reading a pipe in the file's place would never end.
  if (!stats?.isFile()) return "missing";
  if (stats.size > MAX_RESULT_BYTES) return "too-large";
  return { text: hideKeys(await readFile(path, "utf8"), env) };
}

export function commandAdapter([program = "", ...args]: string[]): Adapter {
  return async (request, context) => {
    const resultFile = join(context.scratch, "result.json");
    const schemaFile = join(context.scratch, "schema.json");
    await writeFile(schemaFile, JSON.stringify(jsonSchemaOf(request.resultSchema)));
    const model = configuredModel(context.config, ROLE_OF_JOB[request.job]);
    const execution = await executeAgent(request, context, {
      program,
      args,
      variables: {
        ...commandVariables(context.env),
        ...(model && { BRIEFWRIGHT_MODEL: model }),
        BRIEFWRIGHT_JOB: request.job,
        BRIEFWRIGHT_RESULT: resultFile,
        BRIEFWRIGHT_SCHEMA: schemaFile,
        BRIEFWRIGHT_BUDGET_USD: String(request.budgetUsd),
      },
    });
    request.onEvent?.({ kind: "output", text: execution.output });
    return readCommandOutput(execution, request, await readResultFile(resultFile, context));
  };
}
