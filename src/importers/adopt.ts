import type { Brief, Criterion } from "../documents/brief.ts";
import { withContracts } from "../documents/lint/interface.ts";
import type { Plan, Task } from "../documents/plan.ts";
import { isPlaceholder } from "../text/words.ts";
import type { Imported } from "./import.ts";
import { DEFAULT_STRATEGY, newCriteria } from "./outline.ts";
import { unique } from "./text/lists.ts";

/** Without a spec, what a plan promises is all that there is to accept it by. */
function promisesOf({ kind, title, must_haves: { truths } }: Task): string[] {
  if (kind !== "auto") return [];
  return truths.length > 0 ? truths : [`Every step of “${title}” is done, and the task's verify commands pass.`];
}

/** The imported spec, with what building needs and it lacks taken from `fromIssue`. */
export function adoptedBrief({ brief: spec, plan }: Pick<Imported, "brief" | "plan">, fromIssue: Brief): Brief {
  const given = Object.entries(spec?.sections ?? {}).filter(([, text]) => !isPlaceholder(text));
  const { intent, goal, non_goals, test_infrastructure } = fromIssue.sections;
  const promises = unique(plan?.tasks.flatMap(promisesOf) ?? []);
  const criteria = spec?.criteria.length ? spec.criteria : newCriteria(promises);
  return withContracts({
    ...fromIssue,
    type: spec?.type ?? fromIssue.type,
    // A tick in the source is somebody's word, and ours are evidence.
    criteria: (criteria.length > 0 ? criteria : fromIssue.criteria).map((criterion) => ({ ...criterion, done: false })),
    sections: { intent, goal, non_goals, test_infrastructure, ...Object.fromEntries(given) },
  });
}

/** The imported plan, tied to the criteria that came from it. The planning job fills in what is still missing. */
export function adoptedPlan(plan: Plan, criteria: Criterion[]): Plan {
  const covered = (task: Task): string[] =>
    criteria.filter(({ id, text }) => task.covers.includes(id) || promisesOf(task).includes(text)).map(({ id }) => id);
  return {
    ...plan,
    design: plan.design || "The source gives no design beyond what its tasks say.",
    strategy: plan.strategy || DEFAULT_STRATEGY,
    tasks: plan.tasks.map((task) => ({ ...task, covers: covered(task) })),
  };
}
