import { quoted } from "../../text/finding.ts";
import type { Line } from "../../text/lines.ts";
import type { PlacedBrief } from "../read-brief.ts";
import { eachTask, faultIf, type PlanUnderReview, type Rule } from "./rule.ts";

// Edits by hand that read well, but not as their writer meant them.

const PATH = /^[^\s]*(?:\/[^\s]*\.\w+|\/|\.[a-z]\w{0,5}|\*)$/i;

function looksLikeTask({ kind, text, heading }: Line, ids: string[]): boolean {
  if (kind !== "text") return false;
  if (heading) return heading.level <= 3;
  const id = /^(?:[-*+]|\d+[.)])? *(?:\[.\] *)?\**(T\d+|task \d+)\**[:：]/i.exec(text)?.[1];
  return id !== undefined && !ids.includes(id.toUpperCase().replace("TASK ", "T"));
}

export const briefEditRules: Rule<PlacedBrief>[] = [
  {
    rule: "misplaced-criterion",
    severity: "warning",
    check: ({ sections }) =>
      sections
        .filter(({ key }) => key !== "criteria" && key !== "intent")
        .flatMap(({ lines }) =>
          lines.filter(({ kind, text }) => kind === "text" && /^[-*+] (?:\[.\] )?\**AC\d+\**:/.test(text)),
        )
        .map(({ number, text }) => ({
          line: number,
          message: `${quoted(text)} is not under "## Acceptance criteria", so it is no criterion. Move it there.`,
        })),
  },
];

export const planEditRules: Rule<PlanUnderReview>[] = [
  {
    rule: "stray-task",
    severity: "warning",
    check: ({ tasks, sections }) => {
      const ids = tasks.map(({ task }) => task.id.toUpperCase());
      const above = sections.flatMap(({ key, lines }) => (key === "tasks" && tasks.length > 0 ? lines : []));
      return [...above, ...tasks.flatMap(({ prose = [] }) => prose)]
        .filter((line) => looksLikeTask(line, ids))
        .map(({ number, text }) => ({
          line: number,
          message: `${quoted(text)} looks like a new task, but is read as text. Give a task a heading such as "### T${ids.length + 1}: title" and a YAML block.`,
        }));
    },
  },
  {
    rule: "split-command",
    severity: "warning",
    check: eachTask(({ task: { verify }, lineOf, yaml = "" }) =>
      verify.slice(1).flatMap((piece, index) => {
        const before = verify[index] ?? "";
        const isNoProgram = piece.startsWith("-") || (PATH.test(piece) && !/^\.\/|\.sh$/.test(piece));
        const hasOpenOption = yaml.includes(`${before},${piece}`) && /(?:^| )-\S*(?: \S+)?$/.test(before);
        const message = `YAML split a command at its comma, into ${quoted(before)} and ${quoted(piece)}. If they are one command, put it in quotes.`;
        const isSplit = hasOpenOption || (isNoProgram && yaml.includes(`${before},`));
        return faultIf(isSplit, lineOf("verify", index), message);
      }),
    ),
  },
  {
    rule: "joined-paths",
    severity: "warning",
    check: eachTask(({ task: { files }, lineOf }) =>
      files.flatMap((entry, index) =>
        faultIf(
          !entry.includes(", ") && entry.split(/[\s;、，]+/).filter((word) => PATH.test(word)).length > 1,
          lineOf("files", index),
          `${quoted(entry)} in "files" is read as one path. If it is several, put a comma between them.`,
        ),
      ),
    ),
  },
];
