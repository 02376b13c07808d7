import { briefRules } from "../documents/lint/brief.ts";
import { planRules } from "../documents/lint/plan.ts";
import { applyRules, inLineOrder } from "../documents/lint/rule.ts";
import { type Task, taskSchema } from "../documents/plan.ts";
import { type Finding, quoted } from "../text/finding.ts";
import { isPlaceholder } from "../text/words.ts";
import { type Assembled, assemble } from "./assemble.ts";
import { neededAmong } from "./link.ts";
import { errorIn, type Spec, type Step, type Unit, warningIn } from "./outline.ts";
import { applyPlanRules, type TaskToLint } from "./plan-rules.ts";
import { withoutAuthorFolder } from "./text/author-folder.ts";
import { indexBy } from "./text/lists.ts";
import { insideRepository } from "./text/paths.ts";
import type { SourceFile } from "./text/source.ts";
import { findUnits, readUnit } from "./units.ts";

// Rules that are not named here ask for what other formats have no way to express, such as `covers` or a Design section.
const FIELD_RULES = [
  "files-unsafe",
  "files-frozen",
  "verify-invalid",
  "verify-cannot-fail",
  "verify-never-ends",
  "verify-may-watch",
];
const TASK_RULES = ["files-overlap", "must-have-path", "key-link-pattern", "oversized-task"];
const BRIEF_RULES = ["no-criteria", "untestable-criterion", "repeated-criterion"];

/** These stop Briefwright from running a plan as it is, but are no fault in the tool that it was written for. */
const ONLY_FOR_US = ["files-frozen", "key-link-pattern", "vague-instructions"];

/** These say what an import does, and nothing about the file. */
const ABOUT_IMPORTING = ["already-done", "history", "order-not-read", "skipped", "user-setup", "no-id", "not-used"];

/** The search for cycles recurses, so it is bounded. */
const MOST_LINKED_STEPS = 1000;

function rulesNamed(names: string[]): typeof planRules {
  return planRules.filter(({ rule }) => names.includes(rule));
}

/** Paths outside the repository are left out, since `assemble` has reported them. */
function stepToLint({ id, title, kind, text, files, verify, source }: Step, depends_on: string[] = []): TaskToLint {
  const commands = verify.map((command) => withoutAuthorFolder(command, files));
  return {
    source,
    task: taskSchema.parse({
      id,
      title,
      kind,
      files: insideRepository(files),
      depends_on,
      verify: commands,
      instructions: `${title}\n${text}`,
    }),
  };
}

/** A cycle among the steps of one task does not show between tasks. */
function stepCycles({ group: { steps } }: Assembled): Finding[] {
  const neededBy = neededAmong(steps);
  const linked = steps.filter(({ needs }) => needs.length > 0).slice(0, MOST_LINKED_STEPS);
  const waitsOf = (step: Step): string[] => neededBy(step).map(({ id }) => id);
  return applyPlanRules(
    rulesNamed(["cycle"]),
    linked.map((step) => stepToLint(step, waitsOf(step))),
  );
}

function isBlank({ title, text }: Step): boolean {
  return isPlaceholder(title) && !text.includes("\n") && text.length < 60;
}

/** A whole task under the id of its first step, with some of its fields replaced. */
function taskToLint({ group: { source, steps }, task }: Assembled, fields: Partial<Task>): TaskToLint {
  return { source, label: steps[0]?.id, task: { ...task, ...fields } };
}

function taskFindings({ format }: Unit, tasks: Assembled[]): Finding[] {
  const steps = tasks.flatMap(({ group }) => group.steps);
  const open = steps.filter(({ done }) => !done);
  // Paths that were picked from sentences may only be mentions.
  const whole = tasks.map((task) => taskToLint(task, format.hasFields ? {} : { files: [] }));
  const stated = tasks.map((task) =>
    taskToLint(task, { files: insideRepository(task.group.settings.files ?? []), verify: [] }),
  );
  const fields = format.hasFields ? [...steps.map((step) => stepToLint(step)), ...stated] : [];
  return [
    ...open
      .filter(isBlank)
      .map(({ id, title, source }) =>
        errorIn(source, "empty-step", `${id}: ${quoted(title)} does not say what to do. Write the step, or remove it.`),
      ),
    ...applyPlanRules(
      rulesNamed(["vague-instructions"]),
      open.filter((step) => !isBlank(step)).map((step) => stepToLint(step)),
    ),
    ...applyPlanRules(rulesNamed(FIELD_RULES), fields),
    ...applyPlanRules(rulesNamed(TASK_RULES), whole),
    ...tasks.flatMap(stepCycles),
  ];
}

function specFindings({ sources: [{ path }] }: Unit, { brief, criteria: places }: Spec): Finding[] {
  const criteria = brief.criteria.map((criterion, index) => {
    const line = places[index]?.source.line ?? 1;
    return { ...criterion, line, lastLine: line, isLabelled: true };
  });
  const rules = briefRules.filter(({ rule }) => BRIEF_RULES.includes(rule));
  const missing = "This spec has no acceptance criteria. List what can be observed once the work is done.";
  return applyRules(rules, { brief, criteria, sections: [] }).map((finding) => ({
    ...finding,
    file: path,
    message: finding.rule === "no-criteria" ? missing : finding.message,
  }));
}

function withoutRepeats(findings: Finding[]): Finding[] {
  return [...indexBy(findings, ({ line, message }) => [`${line} ${message}`]).values()].map(([first]) => first);
}

function lintUnit(unit: Unit, isFolder: boolean): Finding[] {
  const outline = readUnit(unit);
  const file = unit.sources[0].path;
  const { tasks, findings } = assemble(outline, file);
  const isEmpty = tasks.length === 0 && !outline.spec && !outline.backlog;
  // One file of several cannot show whether the others exist.
  const isExcused = ({ rule }: Finding): boolean =>
    ONLY_FOR_US.includes(rule) || (rule === "unknown-dependency" && !isFolder && Boolean(unit.format.spansFiles));
  const all = [
    ...outline.findings.filter(({ rule }) => !ABOUT_IMPORTING.includes(rule)),
    ...findings,
    ...(isEmpty
      ? [errorIn({ file, line: 1 }, "no-tasks", "This plan has no steps. Add some.")]
      : taskFindings(unit, tasks)),
    ...(outline.spec && tasks.length === 0 && !outline.request && !outline.backlog
      ? specFindings(unit, outline.spec)
      : []),
    ...(unit.format.rules?.(unit) ?? []),
  ].map((finding) =>
    isExcused(finding)
      ? warningIn({ file: finding.file ?? file, line: finding.line ?? 1 }, finding.rule, finding.message)
      : finding,
  );
  const byFile = indexBy(all, (finding) => [finding.file ?? file]);
  return [...byFile.values()].flatMap((own) => withoutRepeats(inLineOrder(own)));
}

/** Checks other tools' plans where they are. Throws an `ImportError` if no file is in a known format. */
export function lintSources(path: string, files: SourceFile[]): Finding[] {
  const { units, findings } = findUnits(path, files);
  const isFolder = !files.some((file) => file.path === path);
  return [...findings, ...units.flatMap((unit) => lintUnit(unit, isFolder))];
}
