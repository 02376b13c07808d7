import { RE2JS } from "re2js";
import { type Finding, quoted } from "../../text/finding.ts";
import { placePlan } from "../read-plan.ts";
import { basicRules, lintPlacedPlan } from "./basic-rules.ts";
import { eachTask, faultIf, type PlanUnderReview, type Rule } from "./rule.ts";

function patternProblem(pattern: string): string | null {
  try {
    return RE2JS.compile(pattern).matches("") ? "it matches an empty file" : null;
  } catch (error) {
    return error instanceof Error ? error.message.slice(0, 120) : String(error);
  }
}

export const planRules: Rule<PlanUnderReview>[] = [
  ...basicRules,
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
];

/** Everything wrong with a plan, reading errors included. Without a brief, `covers` is not compared with anything. */
export function lintPlan(planText: string, briefText: string | null): Finding[] {
  return lintPlacedPlan(placePlan(planText), briefText, planRules);
}
