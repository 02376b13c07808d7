import { cleanLines } from "../text/clean.ts";
import type { Finding } from "../text/finding.ts";
import { type Line, scanLines } from "../text/lines.ts";
import { type Splice, spliceLines } from "../text/splice.ts";
import type { Task } from "./plan.ts";
import { placePlan, readPlan } from "./read-plan.ts";
import { settingsIn } from "./task-blocks.ts";
import { writeTask } from "./write-plan.ts";

const DRAFT_MARK = "<!-- Imported. Planning completes this plan before it can be approved. -->";

/** Marks an imported plan whose gaps are the planner's to fill, and no fault of whoever brought it. */
export function markedAsDraft(planText: string): string {
  return `${planText.trimEnd()}\n\n${DRAFT_MARK}\n`;
}

export function isDraft(planText: string): boolean {
  return planText.includes(DRAFT_MARK);
}

/** The planner cannot reword a task or take a dependency away, so it is of no help with any other error. */
const MENDABLE = /^(verify-|files-|must-have-|key-link-|uncovered-|serves-no-|unknown-criterion|no-tasks|vague-)/;

/** A draft's findings, where the errors that planning will mend are warnings. */
export function leftToPlanner(findings: Finding[]): Finding[] {
  return findings.map((finding) =>
    finding.severity === "error" && MENDABLE.test(finding.rule)
      ? { ...finding, severity: "warning", message: `${finding.message} Planning will see to this.` }
      : finding,
  );
}

export function withoutDraftMark(planText: string): string {
  return isDraft(planText) ? `${planText.replace(DRAFT_MARK, "").trimEnd()}\n` : planText;
}

/** The planner decides how a task is proven. What it leaves out, and what the task is for, stay the person's. */
function mendedSettings(own: Task, drafted: Task): Task {
  const chosen = (key: "covers" | "files" | "verify"): string[] => (drafted[key].length > 0 ? drafted : own)[key];
  const { artifacts, key_links, truths } = drafted.must_haves;
  return {
    ...own,
    depends_on: [...new Set([...own.depends_on, ...drafted.depends_on])],
    covers: chosen("covers"),
    files: chosen("files"),
    verify: chosen("verify"),
    proof: drafted.proof,
    changes_tests: own.changes_tests ?? drafted.changes_tests,
    must_haves: {
      ...(artifacts.length + key_links.length > 0 ? drafted : own).must_haves,
      truths: [...new Set([...own.must_haves.truths, ...truths])],
    },
  };
}

/** A task as `writeTask` gives it, without its heading. */
function bodyOf(task: Task, instructions: string): string[] {
  return writeTask({ ...task, instructions })
    .split("\n")
    .slice(2);
}

/** `lines` are the task's, from its heading on. */
function editsTo(own: Task, drafted: Task, lines: Line[]): Splice[] {
  const mended = mendedSettings(own, drafted);
  const settings = bodyOf(mended, "");
  const block = settingsIn(lines.slice(1))?.lines ?? [];
  const from = block[0]?.number ?? (lines[0]?.number ?? 0) + 1;
  const addition = own.instructions.includes(drafted.instructions)
    ? ""
    : drafted.instructions.replace(own.instructions, "").trim();
  const end = (lines.findLast(({ text }) => text.trim())?.number ?? 0) + 1;
  const isChanged = settings.join() !== bodyOf(own, "").join();
  const comments = block
    .flatMap(({ text }) => /(?<=^|\s)#\s.*/.exec(text)?.[0] ?? [])
    .filter((comment) => !own.verify.some((command) => command.includes(comment.replace(/["']$/, ""))));
  return [
    ...(isChanged ? [{ from, count: block.length, lines: settings.toSpliced(1, 0, ...comments) }] : []),
    ...(addition ? [{ from: end, count: 0, lines: bodyOf(mended, addition).slice(settings.length) }] : []),
  ];
}

/** The planner's draft laid over a person's plan. It cannot drop or reword a task, and every other line stays. */
export function mendedPlan(markedText: string, draftText: string): string {
  const ownText = withoutDraftMark(markedText);
  const own = placePlan(ownText).value?.tasks ?? [];
  const drafts = readPlan(draftText).value?.tasks;
  if (own.length === 0 || !drafts) return draftText;
  const { lines } = scanLines(cleanLines(ownText));
  const starts = own.map(({ lineOf }) => lineOf() - 1);
  const last = starts.at(-1) ?? 0;
  const nextSection = lines.findIndex(({ heading }, index) => index > last && (heading?.level ?? 3) < 3);
  const end = nextSection < 0 ? lines.length : nextSection;
  const edits = own.flatMap(({ task }, index) => {
    const drafted = drafts.find(({ id }) => id === task.id);
    return drafted ? editsTo(task, drafted, lines.slice(starts[index], starts[index + 1] ?? end)) : [];
  });
  const added = drafts.filter(({ id }) => !own.some(({ task }) => task.id === id));
  const from = lines.slice(0, end).findLastIndex(({ text }) => text.trim()) + 2;
  const appended = added.flatMap((task) => ["", ...writeTask(task).split("\n")]);
  return spliceLines(ownText, [...edits, { from, count: 0, lines: appended }]);
}
