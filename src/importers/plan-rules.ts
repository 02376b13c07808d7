import { applyRules, type PlanUnderReview, type Rule } from "../documents/lint/rule.ts";
import type { Task } from "../documents/plan.ts";
import type { Finding } from "../text/finding.ts";
import type { Place } from "./outline.ts";

export interface TaskToLint {
  task: Task;
  source: Place;
  /** What the source calls it, if that is not the task's id. */
  label?: string;
}

/** Applies rules for Briefwright's own plans to tasks from other files. The rules see each task's index as its line. */
export function applyPlanRules(rules: Rule<PlanUnderReview>[], judged: TaskToLint[]): Finding[] {
  const labels = new Map(judged.map(({ task, label = task.id }) => [task.id, label]));
  const tasks = judged.map(({ task, label = task.id }, index) => ({
    task: { ...task, id: label, depends_on: task.depends_on.map((id) => labels.get(id) ?? id) },
    lineOf: () => index,
  }));
  const plan = { issue: null, title: "", overview: "", design: "", strategy: "", tasks: tasks.map(({ task }) => task) };
  return applyRules(rules, { plan, tasks, sections: [], criteria: null }).map((finding) => ({
    ...finding,
    ...judged[finding.line ?? 0]?.source,
  }));
}
