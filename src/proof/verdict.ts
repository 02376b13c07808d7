import type { CheckResult, CommandRecord, Report } from "../change/report.ts";
import { describeFinding, errorsIn, type Finding } from "../text/finding.ts";
import { redactSecrets } from "./guard/secrets.ts";

/** What one part of a check found, and the runs that show it. */
export interface PartialResult {
  findings: Finding[];
  commands: CommandRecord[];
}

export const NOTHING: PartialResult = { findings: [], commands: [] };

export function blocker(rule: string, message: string): Finding {
  return { rule, severity: "error", message };
}

export function remark(rule: string, message: string): Finding {
  return { rule, severity: "warning", message };
}

export function together(parts: PartialResult[]): PartialResult {
  return { findings: parts.flatMap(({ findings }) => findings), commands: parts.flatMap(({ commands }) => commands) };
}

export function isClean({ findings }: PartialResult): boolean {
  return errorsIn(findings).length === 0;
}

/** A check that leads with its first blocker, or says `shown` when there is none. */
export async function checkOf(name: CheckResult["name"], result: PartialResult, shown: string): Promise<CheckResult> {
  // Messages quote names and lines of code, the reason adds a path, and any of them can hold a secret.
  const found = await Promise.all(
    result.findings.map(async (finding) => ({ ...finding, message: await redactSecrets(finding.message) })),
  );
  const blockers = errorsIn(found);
  const [first] = blockers;
  const more = blockers.length > 1 ? ` (and ${blockers.length - 1} more)` : "";
  return {
    name,
    status: first ? "fail" : "pass",
    reason: (await redactSecrets(first ? describeFinding(first) + more : shown)).replace(/[\r\n]+/g, " "),
    findings: [...blockers, ...found.filter(({ severity }) => severity === "warning")],
    commands: result.commands,
  };
}

export function reportOf(checks: CheckResult[]): Report {
  return { verdict: checks.every(({ status }) => status === "pass") ? "pass" : "fail", checks };
}
