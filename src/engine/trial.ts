import { lintPlan } from "../documents/lint/plan.ts";
import { isDraft, leftToPlanner } from "../documents/mend-plan.ts";
import { readPlan } from "../documents/read-plan.ts";
import { errorsIn } from "../text/finding.ts";
import { fingerprint } from "./fingerprint.ts";
import type { State } from "./state.ts";
import { update } from "./transitions.ts";

/** What a trial depends on. Two plans with the same digest need only one. */
export function trialDigest(planText: string): string {
  const tasks = readPlan(planText).value?.tasks.filter(({ kind }) => kind === "auto") ?? [];
  return fingerprint(tasks.map(({ files, verify, proof }) => [files, verify, proof]));
}

export const NOT_TRIED = "The plan's commands were not tried, because its trial brought no result.";

export function hasLintErrors(planText: string, briefText: string | null): boolean {
  return errorsIn(lintPlan(planText, briefText)).length > 0;
}

/** Whether an import left gaps in this plan that nobody has filled yet, and no error that only a person can mend. */
export function awaitsPlanner(planText: string, briefText: string | null): boolean {
  const errors = isDraft(planText) ? errorsIn(lintPlan(planText, briefText)) : [];
  return errors.length > 0 && errorsIn(leftToPlanner(errors)).length === 0;
}

/** Has the planner mend a person's plan, which must keep its tasks. `faults` are what its trial found. */
export function askForMending(state: State, planText: string, faults: string[] = []): void {
  const imported = readPlan(planText).value?.tasks.map(({ id }) => id) ?? [];
  update(state, { planRequest: { quick: false }, imported, concerns: faults });
}
