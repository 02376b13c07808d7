import { errorAt, type Finding, quoted, type Reading, readingOf, warningAt } from "../text/finding.ts";
import { LIMITS } from "../text/limits.ts";
import type { Line } from "../text/lines.ts";
import { proseOf } from "../text/prose.ts";
import { linesOf, type Section, splitSections } from "../text/sections.ts";
import { type KeyPath, readYaml } from "../text/yaml/read.ts";
import { criterionId } from "./criteria.ts";
import { frontMatterSchema, openDocument } from "./front-matter.ts";
import { type PlanKey, planLayout } from "./layouts.ts";
import { notesIn } from "./notes.ts";
import { type Plan, type Task, taskSettingsSchema } from "./plan.ts";
import { settingsIn, splitTasks, type TaskBlock, yamlBlocksIn } from "./task-blocks.ts";

export interface PlacedTask {
  task: Task;
  /** The line of a setting, or of the heading if the setting is not written. */
  lineOf: (...path: KeyPath) => number;
  /** The settings as they were typed, and the lines of the instructions. */
  yaml?: string;
  prose?: Line[];
}

/** A plan with the places of its parts, for lint. */
export interface PlacedPlan {
  plan: Plan;
  sections: Section<PlanKey>[];
  tasks: PlacedTask[];
}

/** Whether an id can end a branch name and name a file. */
export function isTaskId(id: string): boolean {
  return id.length <= 40 && /^[a-z0-9]+([._-][a-z0-9]+)*$/i.test(id) && !/\.lock$/i.test(id);
}

function idsIn(entries: string[]): string[] {
  return entries.flatMap((entry) => entry.split(/[,;、，]/).map((id) => id.trim())).filter(Boolean);
}

/** Settings that belong to no task mean that a heading was mistyped, and a task would be lost. */
function straySettings(lines: Line[]): Finding[] {
  const message = 'These look like a task\'s settings, but no heading such as "### T2: title" starts a task for them.';
  return yamlBlocksIn(lines)
    .filter(({ taskKeys }) => taskKeys >= 2)
    .map((block) =>
      warningAt(block.lines[0]?.number ?? 1, "stray-settings", `${message} Add one, or they are only text.`),
    );
}

function readTask({ line, label, lines }: TaskBlock): Reading<PlacedTask> {
  if (!label || !isTaskId(label.id)) {
    const message = label
      ? `The task id ${quoted(label.id)} cannot be part of a branch name. Use up to 40 ASCII letters and digits, with single . _ or - between them.`
      : 'This task has no id. Write its heading as "### T1: title".';
    return { value: null, findings: [errorAt(line, "task-id", message)] };
  }
  const block = settingsIn(lines)?.lines ?? [];
  const source = block.filter(({ kind }) => kind === "code").map(({ text }) => text);
  const settings = readYaml(source.join("\n"), taskSettingsSchema, block[1]?.number ?? line);
  if (!settings.value) {
    return {
      value: null,
      findings: settings.findings.map((each) => ({ ...each, message: `${label.id}: ${each.message}` })),
    };
  }
  const inBlock = new Set(block);
  const prose = lines.filter((each) => !inBlock.has(each));
  const { depends_on, covers } = settings.value;
  const task = {
    ...label,
    ...settings.value,
    depends_on: idsIn(depends_on),
    covers: idsIn(covers).map(criterionId),
    instructions: proseOf(prose),
  };
  const lineOf = (...path: KeyPath): number => settings.lineOf(path) ?? line;
  return { value: { task, lineOf, yaml: source.join("\n"), prose }, findings: straySettings(prose) };
}

export function placePlan(text: string): Reading<PlacedPlan> {
  const { data, body, findings } = openDocument(text, frontMatterSchema);
  if (!data) return { value: null, findings };
  const { blocks, rest: sections } = splitTasks(splitSections(body, planLayout.keyOf, data.title));
  const excess = blocks[LIMITS.tasks];
  if (excess) {
    const message = `The plan has more than ${LIMITS.tasks} tasks, which is the limit. Split the feature.`;
    return { value: null, findings: [errorAt(excess.line, "too-large", message)] };
  }
  const readings = blocks.map(readTask);
  const tasks = readings.flatMap(({ value }) => value ?? []);
  const spellings = new Map(tasks.toReversed().map(({ task }) => [task.id.toLowerCase(), task.id]));
  for (const { task } of tasks) task.depends_on = task.depends_on.map((id) => spellings.get(id.toLowerCase()) ?? id);
  const plan: Plan = {
    issue: data.issue ?? null,
    title: data.title ?? sections[0]?.head?.heading?.title.replace(/^plan\s?[:：]\s*/i, "") ?? "",
    overview: proseOf(linesOf(sections, "overview")),
    design: proseOf(linesOf(sections, "design")),
    strategy: proseOf(linesOf(sections, "strategy")),
    tasks: tasks.map(({ task }) => task),
    ...notesIn(sections),
  };
  const stray = sections.flatMap(({ lines }) => straySettings(lines));
  return readingOf({ plan, sections, tasks }, [...findings, ...stray, ...readings.flatMap((each) => each.findings)]);
}

/** Reads the structure only. Whether the plan is fit to run is `lintPlan`'s question. */
export function readPlan(text: string): Reading<Plan> {
  const { value, findings } = placePlan(text);
  return { value: value?.plan ?? null, findings };
}
