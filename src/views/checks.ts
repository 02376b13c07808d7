import type { CommandRecord, CriterionResult } from "../change/report.ts";
import type { CheckRun } from "../engine/effects.ts";
import type { CheckVerdict } from "../engine/intents.ts";
import { checkId } from "../engine/names.ts";
import { code, codeBlock, inline, plain } from "../text/escape.ts";
import { describeFinding, errorsIn, type Finding } from "../text/finding.ts";
import { details, list, paragraphs, table, withinBytes } from "../text/layout.ts";
import { clip, clipMiddle } from "../text/visible-text.ts";
import type { View } from "./view.ts";

// GitHub takes 50 annotations in a request and 65,535 bytes of summary.
const MOST_ANNOTATIONS = 50;
const SUMMARY_BYTES = 60_000;
const MOST_COMMANDS = 15;
const OUTPUT_LENGTH = 3000;

export function mark(status: string): string {
  return { pass: "✅", fail: "❌", partial: "🟠" }[status] ?? "❔";
}

function commandBlock({ label, command, status, outcome, output }: CommandRecord): string {
  const line = `${mark(status)} ${code(clip(command, 300))} (${inline(label)}): ${inline(clip(outcome, 300))}`;
  const shown = codeBlock(clipMiddle(output, OUTPUT_LENGTH));
  return paragraphs(line, output.trim() !== "" && (status === "fail" ? shown : details("Output", shown)));
}

function annotationOf({ file, line = 1, severity, message }: Finding): CheckRun["annotations"] {
  const level = severity === "error" ? "failure" : "warning";
  return file ? [{ path: file, line, level, message: clip(message, 1000) }] : [];
}

export function checkRun(check: CheckVerdict, view: View): CheckRun {
  const findings = [...errorsIn(check.findings), ...check.findings.filter(({ severity }) => severity === "warning")];
  // By the alphabet, failures come first.
  const commands = check.commands.toSorted((first, second) => first.status.localeCompare(second.status));
  const summary = paragraphs(
    `**${inline(clip(check.reason, 1000))}**`,
    list(
      findings.map(
        (finding) => `${finding.severity === "error" ? "❌" : "⚠️"} ${inline(clip(describeFinding(finding), 500))}`,
      ),
      30,
    ),
    check.criteria && criteriaTable(view, check.criteria),
    ...commands.slice(0, MOST_COMMANDS).map(commandBlock),
  );
  return {
    name: check.name,
    externalId: checkId(view.state.issue, check.task),
    passed: check.status === "pass",
    // A title is not Markdown.
    title: plain(check.reason.replaceAll("`", ""), 200) || check.name,
    summary: withinBytes(summary, SUMMARY_BYTES),
    annotations: findings.flatMap(annotationOf).slice(0, MOST_ANNOTATIONS),
  };
}

/** `ref` is where the cited lines are, if not at the feature's verified commit. */
export function criteriaTable({ state, host }: View, results: CriterionResult[], ref?: string): string {
  const rows = results.slice(0, 100).map(({ id, status, reason, commands, evidence }) => {
    const cited = evidence
      .slice(0, 3)
      .map(({ file, line, text }) => [host.line(file, line, ref), text && code(text, true)].filter(Boolean).join(" "));
    const shown = [...commands.slice(0, 3).map((text) => code(clip(text, 120), true)), ...cited];
    return [
      inline(`${id}: ${clip(state.criteria.find((criterion) => criterion.id === id)?.text ?? "", 200)}`),
      `${mark(status)} ${status}`,
      [inline(clip(reason, 300)), ...shown].join("<br>"),
    ];
  });
  return table(["Criterion", "Result", "Evidence"], rows);
}
