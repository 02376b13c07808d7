import { quoted } from "../../text/finding.ts";
import { eachTask, faultIf, headingLine, type PlanUnderReview, type Rule, repeats } from "./rule.ts";

export const coverageRules: Rule<PlanUnderReview>[] = [
  {
    rule: "unknown-criterion",
    severity: "error",
    check: eachTask(({ task, lineOf }, { criteria }) =>
      task.covers.flatMap((id, index) =>
        faultIf(
          criteria?.every((criterion) => criterion.id !== id) ?? false,
          lineOf("covers", index),
          `The brief has no criterion ${quoted(id)}. Correct or remove it.`,
        ),
      ),
    ),
  },
  {
    rule: "repeated-id",
    severity: "error",
    check: eachTask(({ task, lineOf }) =>
      (["covers", "depends_on"] as const).flatMap((key) =>
        repeats(task[key], (id) => id).map((id) => ({
          line: lineOf(key),
          message: `"${key}" lists ${quoted(id)} twice. Remove one, or correct it if another id was meant.`,
        })),
      ),
    ),
  },
  {
    rule: "uncovered-criterion",
    severity: "error",
    check: ({ plan, criteria, sections }) => {
      const covered = new Set(plan.tasks.flatMap(({ covers }) => covers));
      return (criteria ?? []).flatMap(({ id, text }) =>
        faultIf(
          !covered.has(id),
          headingLine(sections, "tasks"),
          `No task covers ${id}, ${quoted(text)}. Add it to the "covers" of the task that meets it.`,
        ),
      );
    },
  },
  {
    rule: "serves-no-criterion",
    severity: "error",
    check: eachTask(({ task, lineOf }) =>
      faultIf(
        task.kind === "auto" && task.covers.length === 0,
        lineOf("covers"),
        'This task serves no criterion. Name the ones it works towards under "covers", or remove it.',
      ),
    ),
  },
];
