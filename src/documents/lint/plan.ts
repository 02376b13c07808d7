import { RE2JS } from "re2js";
import { errorAt, type Finding, quoted } from "../../text/finding.ts";
import { isPlaceholder } from "../../text/words.ts";
import { planLayout } from "../layouts.ts";
import { readBrief } from "../read-brief.ts";
import { placePlan } from "../read-plan.ts";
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

function patternProblem(pattern: string): string | null {
  try {
    return RE2JS.compile(pattern).matches("") ? "it matches an empty file" : null;
  } catch (error) {
    return error instanceof Error ? error.message.slice(0, 120) : String(error);
  }
}

export const planRules: Rule<PlanUnderReview>[] = [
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
    rule: "key-link-pattern",
    severity: "error",
    check: eachTask(({ task, lineOf }) =>
      task.must_haves.key_links.flatMap(({ pattern }, index) => {
        const problem = pattern === undefined ? null : patternProblem(pattern);
        const message = `The pattern ${quoted(pattern ?? "")} cannot be used: ${problem}. Write RE2 syntax, with no lookaround or backreference, and \\( for a bracket.`;
        return faultIf(problem !== null, lineOf("must_haves", "key_links", index, "pattern"), message);
      }),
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

/** Everything wrong with a plan, reading errors included. Without a brief, `covers` is not compared with anything. */
export function lintPlan(planText: string, briefText: string | null): Finding[] {
  const { value, findings } = placePlan(planText);
  if (!value) return inLineOrder(findings);
  const brief = briefText === null ? undefined : readBrief(briefText).value;
  const unreadable = errorAt(
    1,
    "unreadable-brief",
    "The brief cannot be read, so coverage was not checked. Lint the brief.",
  );
  const faults = applyRules(planRules, { ...value, criteria: brief?.criteria ?? null });
  return inLineOrder([...findings, ...(brief === null ? [unreadable] : []), ...faults]);
}
