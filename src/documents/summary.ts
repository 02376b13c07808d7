import defaultTemplate from "../../templates/documents/summary.md?raw";
import { oneLine } from "../text/clean.ts";
import { code } from "../text/escape.ts";
import { sectionNamer } from "../text/sections.ts";
import type { Criterion } from "./brief.ts";
import { fillLayout } from "./fill-layout.ts";
import { withFrontMatter } from "./front-matter.ts";

export interface Summary {
  issue: number;
  title: string;
  /** The commit that the evidence is about. */
  commit: string;
  tasks: { id: string; title: string; status: string; pull: number | null; summary: string }[];
  criteria: (Criterion & {
    status: string;
    reason: string;
    tests?: string[];
    commands: string[];
    evidence: { file: string; line?: number | null; note: string }[];
  })[];
  costUsd: number;
  approver?: string;
  /** Gives each criterion one line. Its text is in the brief. */
  isShort?: boolean;
}

const headings = { tasks: "What was built", criteria: "Evidence" };

/** One line that starts no block and holds no HTML. */
function inline(text: string): string {
  return oneLine(text)
    .replace(/<(?=[a-z/!?])/gi, "&lt;")
    .replace(/^(#|>|[-*+] |`{3}|~{3})/, "\\$&");
}

function taskItem({ id, title, status, pull, summary }: Summary["tasks"][number]): string {
  const state = pull === null ? status : `${status}, #${pull}`;
  return `- **${inline(id)}: ${inline(title)}** (${inline(state)}). ${inline(summary)}`.trimEnd();
}

function criterionBlock(criterion: Summary["criteria"][number]): string {
  const { id, text, status, reason, tests = [], commands, evidence } = criterion;
  const items = [
    ...tests.map((name) => `- Red before, green now: ${code(name)}`),
    ...commands.map((command) => `- Command: ${code(command)}`),
    ...evidence.map(({ file, line, note }) => `- ${code(line ? `${file}:${line}` : file)} ${inline(note)}`.trimEnd()),
  ];
  return [`### ${inline(id)}: ${inline(text)}`, `**${inline(status)}**. ${inline(reason)}`.trimEnd(), items.join("\n")]
    .filter(Boolean)
    .join("\n\n");
}

function criterionLine({ id, status, reason, commands, evidence }: Summary["criteria"][number]): string {
  const places = evidence.map(({ file, line }) => (line ? `${file}:${line}` : file));
  const sources = [...commands, ...places].map((text) => code(text)).join(", ");
  return `- **${inline(id)}: ${inline(status)}.** ${inline(reason)} ${sources && `(${sources})`}`.trimEnd();
}

export function writeSummary(summary: Summary, template: string = defaultTemplate): string {
  const { issue, title, commit } = summary;
  const sections = {
    tasks: summary.tasks.map(taskItem).join("\n"),
    criteria: summary.isShort
      ? summary.criteria.map(criterionLine).join("\n")
      : summary.criteria.map(criterionBlock).join("\n\n"),
  };
  const values = {
    title: inline(title),
    issue: String(issue),
    commit: inline(commit),
    cost: `$${summary.costUsd.toFixed(2)}`,
  };
  const body = fillLayout(template, { headings, keyOf: sectionNamer(headings) }, sections, values);
  return withFrontMatter({ issue, title: oneLine(title), commit, approved_by: summary.approver }, body);
}
