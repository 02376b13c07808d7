import { count, paragraphs } from "../../text/layout.ts";
import { type ScanFinding, type ScanReport, SEVERITIES } from "../finding.ts";

const SKIPS_SHOWN = 20;

export function summaryOf({ findings, scanned }: ScanReport): string {
  if (scanned.length === 0) return "No file that steers an agent was read.";
  const counts = SEVERITIES.flatMap((severity) => {
    const found = findings.filter((finding) => finding.severity === severity).length;
    return found > 0 ? `${found} ${severity}` : [];
  });
  const files = count(scanned.length, "file");
  return counts.length > 0 ? `Findings in ${files} scanned: ${counts.join(", ")}.` : `No findings in ${files} scanned.`;
}

/** A runner obeys `::name::` at the start of a line, which no line here has, and `##[name]` anywhere. */
function withoutRunnerCommands(text: string): string {
  return text.replaceAll("##[", "## [");
}

function describe({ severity, file, line, rule, message, evidence, remedy }: ScanFinding): string {
  return `${severity.toUpperCase()} ${file}:${line} (${rule})\n  ${message}\n  Evidence: ${evidence}\n  Remedy: ${remedy}`;
}

export function textReport(report: ScanReport): string {
  const skips = report.skipped.slice(0, SKIPS_SHOWN).map(({ file, reason }) => `Skipped ${file}: ${reason}`);
  const more = report.skipped.length - skips.length;
  if (more > 0) skips.push(`Skipped ${more} more, which --json lists.`);
  const verdict = `${report.verdict}: risk ${report.risk_score} of 100. ${summaryOf(report)}`;
  return withoutRunnerCommands(paragraphs(...report.findings.map(describe), skips.join("\n"), verdict));
}
