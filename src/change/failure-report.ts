import { describeFinding, errorsIn } from "../text/finding.ts";
import { clipMiddle } from "../text/visible-text.ts";
import type { CheckResult } from "./report.ts";

const MOST_FINDINGS = 15;
const OUTPUT_LENGTH = 3000;

/** What failed and why, as plain text for the next agent. */
export function failureReport(checks: CheckResult[]): string {
  const describe = ({ name, reason, findings, commands }: CheckResult): string[] => [
    `${name}: ${reason}`,
    ...errorsIn(findings)
      .filter((finding) => !reason.startsWith(describeFinding(finding)))
      .slice(0, MOST_FINDINGS)
      .map((finding) => `- ${describeFinding(finding)}`),
    ...commands
      .filter(({ status }) => status === "fail")
      .slice(0, 3)
      .map(
        ({ command, label, outcome, output }) =>
          `$ ${command} (${label}): ${outcome}\n${clipMiddle(output, OUTPUT_LENGTH)}`,
      ),
  ];
  return checks
    .filter(({ status }) => status === "fail")
    .map((check) => describe(check).join("\n"))
    .join("\n\n");
}
