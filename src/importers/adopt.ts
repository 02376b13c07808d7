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

/** The imported plan, tied to the brief's criteria. The planning job fills in what is still missing. */
export function adoptedPlan(plan: Plan, spec: Brief | null, criteria: Criterion[]): Plan {
  // The brief may be another than the source's, and then its AC1 is not the source's AC1.
  const meant = (task: Task): string[] =>
    (spec?.criteria ?? criteria).filter(({ id }) => task.covers.includes(id)).map(({ text }) => text);
  const covered = (task: Task): string[] => {
    const texts = [...meant(task), ...promisesOf(task)];
    return criteria.filter(({ text }) => texts.includes(text)).map(({ id }) => id);
  };
  return {
    ...plan,
    design: plan.design || "The source gives no design beyond what its tasks say.",
    strategy: plan.strategy || DEFAULT_STRATEGY,
    tasks: plan.tasks.map((task) => ({ ...task, covers: covered(task) })),
  };
}

/** A plan without tasks, which carries a source to the planner when the brief does not. */
export function planAround(title: string, source: string): Plan {
  const overview = "The design is the team's own plan, word for word. Make the tasks from it.";
  return { issue: null, title, overview, design: source, strategy: "Follow the order of the design.", tasks: [] };
}
