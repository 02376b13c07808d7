import { describeFinding, errorsIn, type Finding } from "../documents/finding.ts";
import { redactSecrets } from "./guard/secrets.ts";
import type { CheckResult, CommandRecord, Report } from "./report.ts";

/** What one part of a check found, and the runs that show it. */
export interface Showing {
  findings: Finding[];
  commands: CommandRecord[];
}

export const NOTHING: Showing = { findings: [], commands: [] };

export function blocker(rule: string, message: string): Finding {
  return { rule, severity: "error", message };
}

export function remark(rule: string, message: string): Finding {
  return { rule, severity: "warning", message };
}

export function together(parts: Showing[]): Showing {
  return { findings: parts.flatMap(({ findings }) => findings), commands: parts.flatMap(({ commands }) => commands) };
}

export function isClean({ findings }: Showing): boolean {
  return errorsIn(findings).length === 0;
}

/** A check that leads with its first blocker, or says `shown` when there is none. */
export async function checkOf(name: CheckResult["name"], showing: Showing, shown: string): Promise<CheckResult> {
  // Messages quote names and lines of code, the reason adds a path, and any of them can hold a secret.
  const found = await Promise.all(
    showing.findings.map(async (finding) => ({ ...finding, message: await redactSecrets(finding.message) })),
  );
  const blockers = errorsIn(found);
  const [first] = blockers;
  const more = blockers.length > 1 ? ` (and ${blockers.length - 1} more)` : "";
  return {
    name,
    status: first ? "fail" : "pass",
    reason: (await redactSecrets(first ? describeFinding(first) + more : shown)).replace(/[\r\n]+/g, " "),
    findings: [...blockers, ...found.filter(({ severity }) => severity === "warning")],
    commands: showing.commands,
  };
}

export function reportOf(checks: CheckResult[]): Report {
  return { verdict: checks.every(({ status }) => status === "pass") ? "pass" : "fail", checks };
}
