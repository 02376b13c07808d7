import * as z from "zod";
import { parseJson } from "../text/json.ts";
import { type AgentOutcome, FAILURE_CAUSES } from "./agent.ts";
import type { Execution } from "./execution.ts";
import { excerpt } from "./failure.ts";
import { answered, crash, type Expected, failed, interruption } from "./outcome.ts";

export const MAX_RESULT_BYTES = 1_000_000;

export type ResultFile = { text: string } | "missing" | "too-large";

const envelope = z.looseObject({
  cost_usd: z.number().nonnegative().nullable().catch(null),
  error: z
    .object({ cause: z.enum(FAILURE_CAUSES).catch("crashed"), message: z.string().catch("It gave no reason.") })
    .nullish()
    .catch(({ value }) => ({ cause: "crashed" as const, message: JSON.stringify(value) })),
});

const UNUSABLE = {
  missing: "The agent wrote no result to the file named in BRIEFWRIGHT_RESULT.",
  "too-large": `The agent's result is larger than ${MAX_RESULT_BYTES} bytes.`,
  malformed: "The file named in BRIEFWRIGHT_RESULT does not hold a JSON object.",
};

export function readCommandOutput<Result>(
  execution: Execution,
  { resultSchema, timeoutMs }: Expected<Result>,
  file: ResultFile,
): AgentOutcome<Result> {
  // trim() also removes a byte order mark.
  const written = typeof file === "string" ? undefined : envelope.safeParse(parseJson(file.text.trim())).data;
  const { cost_usd: costUsd = null, error, ...answer } = written ?? {};

  const interrupted = interruption(execution, timeoutMs, costUsd);
  if (interrupted) return interrupted;
  if (error) return failed({ cause: error.cause, message: excerpt(error.message) }, costUsd);
  if (execution.exitCode !== 0) return failed(crash(execution), costUsd);
  if (written) return answered(resultSchema, answer, costUsd);
  return failed({ cause: "no-result", message: UNUSABLE[typeof file === "string" ? file : "malformed"] }, null);
}
