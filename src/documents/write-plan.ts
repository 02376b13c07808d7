import defaultTemplate from "../../templates/documents/plan.md?raw";
import { oneLine } from "../text/clean.ts";
import type { Heading } from "../text/lines.ts";
import { escapeProse } from "../text/prose.ts";
import { writeYaml } from "../text/yaml/write.ts";
import { fillLayout } from "./fill-layout.ts";
import { withFrontMatter } from "./front-matter.ts";
import { planLayout } from "./layouts.ts";
import { type Plan, type Task, taskSettingsSchema } from "./plan.ts";
import { taskLabelOf } from "./task-blocks.ts";

function isStructural({ title }: Heading): boolean {
  return taskLabelOf(title) !== null || planLayout.keyOf(title) !== undefined;
}

/** Leaves out empty lists and mappings, which are what reading assumes. */
function pruned(value: unknown): unknown {
  if (Array.isArray(value)) return value.length > 0 ? value.map(pruned) : undefined;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value)
    .map(([key, inner]) => [key, pruned(inner)])
    .filter(([, inner]) => inner !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function writeTask(task: Task): string {
  const defaults = taskSettingsSchema.parse({});
  const keys = taskSettingsSchema.keyof().options.filter((key) => task[key] !== defaults[key]);
  const settings = pruned(Object.fromEntries(keys.map((key) => [key, task[key]]))) ?? { kind: task.kind };
  const title = oneLine(task.title);
  // Markdown drops the last run of # from a heading.
  const heading = `### ${oneLine(task.id)}: ${title}${/(^|\s)#+$/.test(title) ? " #" : ""}`.trimEnd();
  const instructions = escapeProse(task.instructions, (inner) => inner.level <= 3 || isStructural(inner));
  return [heading, `\`\`\`yaml\n${writeYaml(settings)}\`\`\``, instructions].filter(Boolean).join("\n\n");
}

export function writePlan(plan: Plan, template: string = defaultTemplate): string {
  const title = oneLine(plan.title);
  const sections = {
    overview: escapeProse(plan.overview, isStructural),
    design: escapeProse(plan.design, isStructural),
    strategy: escapeProse(plan.strategy, isStructural),
    tasks: plan.tasks.map(writeTask).join("\n\n"),
  };
  const body = fillLayout(template, planLayout, sections, { title, issue: String(plan.issue ?? "") });
  return withFrontMatter({ issue: plan.issue ?? undefined, title }, body);
}
