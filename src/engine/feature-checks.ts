import type { CheckResult } from "../change/report.ts";
import { count } from "../text/layout.ts";
import type { CheckVerdict } from "./intents.ts";
import type { State, TaskState } from "./state.ts";

function mergedTasks({ tasks }: State): TaskState[] {
  return tasks.filter(({ kind, status }) => kind === "auto" && status === "done");
}

/** The person who looked at a change that was merged without passing the guard, and said that it may stay. */
function whoAccepted({ tasks }: State, { id }: TaskState): string | null {
  return tasks.find(({ accepts, status }) => status === "done" && accepts.includes(id))?.answeredBy ?? null;
}

/** Merged changes that neither the guard nor a person has passed. A feature with one is not ready. */
export function unguardedTasks(state: State): TaskState[] {
  return mergedTasks(state).filter((task) => !task.guardPassed && whoAccepted(state, task) === null);
}

/** The guard judges single changes. For the feature it reports how each merged change fared. */
function guardOfFeature(state: State): CheckResult {
  const guard = { name: "guard" as const, findings: [], commands: [] };
  const unguarded = unguardedTasks(state).map(({ id }) => id);
  if (unguarded.length > 0)
    return { ...guard, status: "fail", reason: `Merged without passing the guard: ${unguarded.join(", ")}.` };
  const merged = mergedTasks(state);
  const accepted = merged
    .filter(({ guardPassed }) => !guardPassed)
    .map((task) => `${task.id} did not pass it, and was accepted by ${whoAccepted(state, task)}.`);
  const passed = `Passed by ${count(merged.length - accepted.length, "merged task")}.`;
  return { ...guard, status: "pass", reason: [passed, ...accepted].join(" ") };
}

/** The three checks of the feature's pull request. Its proof fails when a criterion does. */
export function featureChecks(state: State): CheckVerdict[] {
  const { checks = [], criteria = [] } = state.verification ?? {};
  const gap = criteria.find(({ status }) => status === "fail" || status === "partial");
  return [...checks, guardOfFeature(state)].map((check): CheckVerdict => {
    if (check.name !== "proof") return { ...check, task: null };
    const proof = { ...check, task: null, criteria };
    return gap && check.status === "pass" ? { ...proof, status: "fail", reason: `${gap.id}: ${gap.reason}` } : proof;
  });
}
