import type { JobRecord, StepRecord } from "../records.ts";

/** The runner shows `::error file=a::text` as `##[error]text`, and likewise the other commands that people see. */
const SHOWN_COMMAND = /^\s*::(error|warning|notice|group|endgroup)(?: [^:]*)?::/;

function stepLines({ name, log, conclusion, exitCode }: StepRecord): string[] {
  const printed = log === "" ? [] : log.replace(/\n$/, "").split("\n");
  const lines = [`##[group]${name}`, "##[endgroup]", ...printed.map((line) => line.replace(SHOWN_COMMAND, "##[$1]"))];
  if (conclusion === "cancelled") lines.push("##[error]The operation was canceled.");
  if (conclusion === "failure") lines.push(`##[error]Process completed with exit code ${exitCode ?? 1}.`);
  return lines;
}

/** A job's log as GitHub serves it: a byte order mark, and then a time before every line. */
export function jobLog(job: JobRecord): string {
  const time = job.startedAt.replace("Z", ".0000000Z");
  const steps = job.steps.filter(({ conclusion }) => conclusion !== "skipped");
  const lines = [`Complete job name: ${job.name}`, ...steps.flatMap(stepLines), "Cleaning up orphan processes"];
  return `\uFEFF${lines.map((line) => `${time} ${line}\n`).join("")}`;
}
