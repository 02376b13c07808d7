import { errorAt, type Finding, type Reading } from "../../text/finding.ts";
import { isPlaceholder } from "../../text/words.ts";
import { planLayout } from "../layouts.ts";
import { readBrief } from "../read-brief.ts";
import type { PlacedPlan } from "../read-plan.ts";
import { coverageRules } from "./coverage-rules.ts";
import { planEditRules } from "./edit-rules.ts";
import { fileRules } from "./file-rules.ts";
import { orderRules } from "./order-rules.ts";
import { applyRules, eachTask, faultIf, headingLine, inLineOrder, type PlanUnderReview, type Rule } from "./rule.ts";
import { isVague } from "./vague.ts";
import { verifyRules } from "./verify-rules.ts";

const LARGEST_SIZE = 50;
const MOST_FILES = 15;

const PURPOSES = {
  overview: "why the change is made and what it leaves out",
  design: "how it works and which files it touches",
  strategy: "the order of the work and how it is tested",
};

/** Every rule but the one in plan.ts, which needs a large library. */
export const basicRules: Rule<PlanUnderReview>[] = [
  ...(["overview", "design", "strategy"] as const).map(
    (key): Rule<PlanUnderReview> => ({
      rule: `missing-${key}`,
      severity: "error",
      check: ({ plan, sections }) =>
        faultIf(
          isPlaceholder(plan[key]),
          headingLine(sections, key),
          `The plan has no ${key}. Under "## ${planLayout.headings[key]}", say ${PURPOSES[key]}.`,
        ),
    }),
  ),
  {
    rule: "no-tasks",
    severity: "error",
    check: ({ tasks, sections }) =>
      faultIf(
        tasks.length === 0,
        headingLine(sections, "tasks"),
        'The plan has no tasks. Under "## Tasks", write each as "### T1: title", a YAML block and instructions.',
      ),
  },
  ...orderRules,
  ...coverageRules,
  ...fileRules,
  ...verifyRules,
  ...planEditRules,
  {
    rule: "vague-instructions",
    severity: "error",
    check: eachTask(({ task, lineOf }) =>
      faultIf(
        // A person can ask what is meant, and a title may be all they need.
        task.kind === "auto" ? isVague(task.instructions) : isPlaceholder(task.title + task.instructions),
        lineOf(),
        `The instructions are ${task.instructions ? "vague" : "missing"}. Say what to change and how it should behave.`,
      ),
    ),
  },
  {
    rule: "oversized-task",
    severity: "warning",
    check: eachTask(({ task: { size = 0, files }, lineOf }) => [
      ...faultIf(
        size > LARGEST_SIZE,
        lineOf("size"),
        `It would fill ${size}% of an agent's context. Split it into tasks of at most ${LARGEST_SIZE}%.`,
      ),
      ...faultIf(
        files.length > MOST_FILES,
        lineOf("files"),
        `It lists ${files.length} files, which is a lot to review at once. Split it.`,
      ),
    ]),
  },
];

/** What some rules find in a plan that has been read, with its reading errors. */
export function lintPlacedPlan(
  { value, findings }: Reading<PlacedPlan>,
  briefText: string | null,
  rules: Rule<PlanUnderReview>[],
): Finding[] {
  if (!value) return inLineOrder(findings);
  const brief = briefText === null ? undefined : readBrief(briefText).value;
  const unreadable = errorAt(
    1,
    "unreadable-brief",
    "The brief cannot be read, so coverage was not checked. Lint the brief.",
  );
  const faults = applyRules(rules, { ...value, criteria: brief?.criteria ?? null });
  return inLineOrder([...findings, ...(brief === null ? [unreadable] : []), ...faults]);
}
