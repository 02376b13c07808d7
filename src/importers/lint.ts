import { type Finding, quoted } from "../documents/finding.ts";
import { briefRules } from "../documents/lint/brief.ts";
import { planRules } from "../documents/lint/plan.ts";
import { applyRules, inLineOrder } from "../documents/lint/rule.ts";
import { isPlaceholder } from "../documents/lint/words.ts";
import { taskSchema } from "../documents/plan.ts";
import { type Assembled, assemble } from "./assemble.ts";
import { findUnits } from "./import.ts";
import { errorIn, keyOf, type Spec, type Step, type Unit, warningIn } from "./outline.ts";
import { applyPlanRules, type Judged } from "./plan-rules.ts";
import { withoutAuthorFolder } from "./text/author-folder.ts";
import { indexBy } from "./text/lists.ts";
import { isOutsideRepository } from "./text/paths.ts";
import type { SourceFile } from "./text/source.ts";
import { readUnit } from "./units.ts";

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
const ABOUT_IMPORTING = ["already-done", "history", "order-not-read", "skipped", "user-setup", "no-id"];

/** The search for cycles recurses, so it is bounded. */
const MOST_LINKED_STEPS = 1000;

function named(names: string[]): typeof planRules {
  return planRules.filter(({ rule }) => names.includes(rule));
}

/** The other paths have been reported already. */
function inside(files: string[] = []): string[] {
  return files.filter((file) => !isOutsideRepository(file));
}

function judged({ id, title, kind, text, files, verify, source }: Step, depends_on: string[] = []): Judged {
  const commands = verify.map((command) => withoutAuthorFolder(command, files));
  return {
    source,
    task: taskSchema.parse({
      id,
      title,
      kind,
      files: inside(files),
      depends_on,
      verify: commands,
      instructions: `${title}\n${text}`,
    }),
  };
}

/** A cycle among the steps of one task does not show between tasks. */
function stepCycles({ group: { steps } }: Assembled): Finding[] {
  const byKey = indexBy(steps, ({ id }) => [keyOf(id)]);
  const linked = steps.filter(({ needs }) => needs.length > 0).slice(0, MOST_LINKED_STEPS);
  const waitsOf = ({ needs }: Step): string[] => needs.flatMap(({ keys: [key = ""] }) => byKey.get(key)?.[0]?.id ?? []);
  return applyPlanRules(
    named(["cycle"]),
    linked.map((step) => judged(step, waitsOf(step))),
  );
}

function taskFindings({ format }: Unit, tasks: Assembled[]): Finding[] {
  const steps = tasks.flatMap(({ group }) => group.steps);
  const open = steps.filter(({ done }) => !done);
  const blank = open.filter(
    ({ title, text }) => isPlaceholder(title) && text.split("\n").length === 1 && text.length < 60,
  );
  const whole = tasks.map(({ group, task }) => ({
    source: group.source,
    label: group.steps[0]?.id,
    // Paths that were picked from sentences may only be mentions.
    task: format.hasFields ? task : { ...task, files: [] },
  }));
  const stated = tasks.map(
    ({
      group: {
        source,
        settings,
        steps: [first],
      },
      task,
    }) => ({
      source,
      label: first?.id,
      task: { ...task, files: inside(settings.files), verify: [] },
    }),
  );
  const fields = format.hasFields ? [...steps.map((step) => judged(step)), ...stated] : [];
  return [
    ...blank.map(({ id, title, source }) =>
      errorIn(source, "empty-step", `${id}: ${quoted(title)} does not say what to do. Write the step, or remove it.`),
    ),
    ...applyPlanRules(
      named(["vague-instructions"]),
      open.filter((step) => !blank.includes(step)).map((step) => judged(step)),
    ),
    ...applyPlanRules(named(FIELD_RULES), fields),
    ...applyPlanRules(named(TASK_RULES), whole),
    ...tasks.flatMap(stepCycles),
  ];
}

function specFindings({ sources: [{ path }] }: Unit, { brief, criteria: places }: Spec): Finding[] {
  const criteria = brief.criteria.map((criterion, index) => {
    const line = places[index]?.source.line ?? 1;
    return { ...criterion, line, lastLine: line, isLabelled: true };
  });
  const rules = briefRules.filter(({ rule }) => BRIEF_RULES.includes(rule));
  return applyRules(rules, { brief, criteria, sections: [] }).map((finding) =>
    finding.rule === "no-criteria"
      ? {
          ...finding,
          file: path,
          message: "This spec has no acceptance criteria. List what can be observed once the work is done.",
        }
      : { ...finding, file: path },
  );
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
    ...(outline.spec && tasks.length === 0 ? specFindings(unit, outline.spec) : []),
    ...(unit.format.rules?.(unit) ?? []),
  ].map((finding) =>
    isExcused(finding)
      ? warningIn({ file: finding.file ?? file, line: finding.line ?? 1 }, finding.rule, finding.message)
      : finding,
  );
  const byFile = indexBy(all, (finding) => [finding.file ?? file]);
  return [...byFile.values()].flatMap((own) =>
    [...indexBy(inLineOrder(own), ({ line, message }) => [`${line} ${message}`]).values()].flatMap(
      ([first]) => first ?? [],
    ),
  );
}

/** Checks other tools' plans where they are. Throws an `ImportError` if no file is in a known format. */
export function lintSources(path: string, files: SourceFile[]): Finding[] {
  const { units, findings } = findUnits(path, files);
  const isFolder = !files.some((file) => file.path === path);
  return [...findings, ...units.flatMap((unit) => lintUnit(unit, isFolder))];
}
