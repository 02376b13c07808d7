import type { CheckResult } from "../../change/report.ts";
import type { FinishedRun } from "../facts.ts";
import type { CheckVerdict } from "../intents.ts";
import type { EmptyRun } from "../notices.ts";
import type { Run } from "../state.ts";

export const TASK_CHECKS = ["proof", "checks", "guard"] as const;

export function allPassed(checks: CheckResult[]): boolean {
  return checks.every((check) => check.status === "pass");
}

/**
 * The checks that may be believed. A pass needs a report on exactly this subject, from a verify job that GitHub says
 * succeeded. That job fails whenever a check does, so a clean report from a failed job is not its own.
 */
export function trustedChecks(
  finished: FinishedRun,
  subject: string,
  names: readonly CheckResult["name"][],
): CheckResult[] {
  const report = finished.verify?.subject === subject ? finished.verify.report : null;
  const reported = names.flatMap((name) => report?.checks.find((check) => check.name === name) ?? []);
  const isComplete = reported.length === names.length;
  if (isComplete && (finished.verifyJobSucceeded || !allPassed(reported))) return reported;
  const cause = finished.verify && !report ? "the report is about another change" : "the verify job did not finish";
  return names.map((name) => ({
    name,
    status: "fail",
    reason: `Could not verify: ${cause}.`,
    findings: [],
    commands: [],
  }));
}

export function whyEmpty({ kind, subject }: Run, { id, cancelled, work }: FinishedRun): EmptyRun {
  return { kind: "run-empty", run: { kind, subject }, runId: id || null, cancelled, stop: work?.stop ?? null };
}

export function taskVerdicts(checks: CheckResult[], task: string): CheckVerdict[] {
  return checks.map((check) => ({ ...check, task }));
}
