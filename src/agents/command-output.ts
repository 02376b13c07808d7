import * as z from "zod";
import type { AgentOutcome, FailureCause } from "./agent.ts";
import { excerpt } from "./failure.ts";
import { parseJson } from "./json.ts";
import { answered, crash, type Expected, failed, interruption } from "./outcome.ts";
import type { FinishedRun } from "./run.ts";

export const MAX_RESULT_BYTES = 1_000_000;

export type ResultFile = { text: string } | "missing" | "too-large";

const CAUSES = [
  "credentials",
  "quota",
  "unavailable",
  "not-installed",
  "cancelled",
  "budget",
  "turns",
  "timeout",
  "no-result",
  "crashed",
] satisfies FailureCause[];

const envelope = z.looseObject({
  cost_usd: z.number().nonnegative().nullable().catch(null),
  error: z
    .object({ cause: z.enum(CAUSES).catch("crashed"), message: z.string().catch("It gave no reason.") })
    .nullish()
    .catch(({ value }) => ({ cause: "crashed" as const, message: JSON.stringify(value) })),
});

const UNUSABLE = {
  missing: "The agent wrote no result to the file named in BRIEFWRIGHT_RESULT.",
  "too-large": `The agent's result is larger than ${MAX_RESULT_BYTES} bytes.`,
  malformed: "The file named in BRIEFWRIGHT_RESULT does not hold a JSON object.",
};

export function readCommandOutput<Result>(
  run: FinishedRun,
  { resultSchema, timeoutMs }: Expected<Result>,
  file: ResultFile,
): AgentOutcome<Result> {
  // trim() also removes a byte order mark.
  const written = typeof file === "string" ? undefined : envelope.safeParse(parseJson(file.text.trim())).data;
  const { cost_usd: costUsd = null, error, ...answer } = written ?? {};

  const interrupted = interruption(run, timeoutMs);
  if (interrupted) return failed(interrupted, run.ending === "not-started" ? 0 : costUsd);
  if (error) return failed({ cause: error.cause, message: excerpt(error.message) }, costUsd);
  if (run.exitCode !== 0) return failed(crash(run), costUsd);
  if (written) return answered(resultSchema, answer, costUsd);
  return failed({ cause: "no-result", message: UNUSABLE[typeof file === "string" ? file : "malformed"] }, null);
}
