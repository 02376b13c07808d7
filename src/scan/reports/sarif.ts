import type { ScanReport, Severity } from "../finding.ts";

/** `rank` is the `security-severity` by which code scanning sorts a rule into the same four severities. */
const LEVELS: Record<Severity, { level: string; rank: string }> = {
  critical: { level: "error", rank: "9.5" },
  high: { level: "error", rank: "8.0" },
  medium: { level: "warning", rank: "5.5" },
  low: { level: "note", rank: "2.0" },
};

/** In a SARIF message, square brackets make a link and braces a placeholder. */
function message(text: string): { text: string } {
  return { text: text.replace(/[\\[\]]/g, "\\$&").replace(/[{}]/g, "$&$&") };
}

function artifact(file: string): { artifactLocation: { uri: string } } {
  return { artifactLocation: { uri: file.split("/").map(encodeURIComponent).join("/") } };
}

/** SARIF 2.1.0. */
export function sarifReport({ findings, skipped, verdict, risk_score }: ScanReport, version: string): object {
  // Findings come worst first, so each rule is ranked by its worst.
  const ids = [...new Set(findings.map(({ rule }) => rule))];
  const rules = ids
    .flatMap((id) => findings.find(({ rule }) => rule === id) ?? [])
    .map((finding) => ({
      id: finding.rule,
      shortDescription: { text: finding.message },
      help: { text: finding.remedy },
      properties: { tags: ["security", finding.family], "security-severity": LEVELS[finding.severity].rank },
    }));
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: ids.indexOf(finding.rule),
    level: LEVELS[finding.severity].level,
    message: message(`${finding.message} ${finding.remedy}`),
    locations: [
      {
        physicalLocation: {
          ...artifact(finding.file),
          region: { startLine: finding.line, snippet: { text: finding.evidence } },
        },
      },
    ],
    properties: { severity: finding.severity },
  }));
  const toolExecutionNotifications = skipped.map(({ file, reason }) => ({
    level: "note",
    message: message(`Skipped. ${reason}`),
    locations: [{ physicalLocation: artifact(file) }],
  }));
  const run = {
    tool: { driver: { name: "Briefwright", version, rules } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    results,
    properties: { verdict, risk_score },
  };
  return { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
}
