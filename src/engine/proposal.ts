import type { Criterion } from "../documents/brief.ts";
import type { Plan, Task } from "../documents/plan.ts";
import { fingerprint } from "./fingerprint.ts";
import { voidVerification } from "./lifecycle.ts";
import { type State, type TaskState, taskStateSchema } from "./state.ts";
import { dropTask, isConfirmation, sendBack } from "./tasks.ts";
import { update } from "./transitions.ts";
import type { Turn } from "./turn.ts";

export interface PlanChanges {
  added: string[];
  changed: string[];
  removed: string[];
}

/** What a task is asked to build. Its title, size, order and failure policy can change without redoing it. */
function digestOfTask(task: Task, criteria: Criterion[]): string {
  const covered = criteria.filter(({ id }) => task.covers.includes(id)).map(({ text }) => text);
  return fingerprint([task.kind, task.instructions, task.files, task.verify, task.must_haves, covered]);
}

export function freshTasks(plan: Plan, criteria: Criterion[]): TaskState[] {
  return plan.tasks.map((task) => taskStateSchema.parse({ ...task, digest: digestOfTask(task, criteria) }));
}

export function changesTo(state: State, proposed: TaskState[]): PlanChanges {
  const current = new Map(state.tasks.map((task) => [task.id, task]));
  const proposedIds = new Set(proposed.map(({ id }) => id));
  const ids = (tasks: TaskState[]): string[] => tasks.map(({ id }) => id);
  return {
    added: ids(proposed.filter(({ id }) => !current.has(id))),
    changed: ids(proposed.filter(({ id, digest }) => current.has(id) && current.get(id)?.digest !== digest)),
    removed: ids(
      state.tasks.filter((task) => task.digest !== null && task.status !== "dropped" && !proposedIds.has(task.id)),
    ),
  };
}

function redo(turn: Turn, task: TaskState, digest: string | null): void {
  if (task.status === "done" && task.kind === "auto") {
    // Its earlier version is on the feature branch now, with tests that expect the old behaviour.
    task.changes_tests ??= "The brief was amended after this task had merged.";
    update(task, { pull: null, base: null, provenHead: null });
  }
  if (task.status === "dropped") task.pull = null;
  const hasStarted = task.attempts > 0;
  update(task, { digest, answer: null });
  sendBack(turn, task, hasStarted ? "This task was amended. Bring the existing work in line with it." : undefined);
}

/** Makes an approved plan the one in force. Untouched tasks keep their progress; all keep their counters. */
export function adoptPlan(turn: Turn, plan: Plan, criteria: Criterion[]): void {
  const { state, facts } = turn;
  const proposed = freshTasks(plan, criteria);
  const { changed, removed } = changesTo(state, proposed);
  const current = new Map(state.tasks.map((task) => [task.id, task]));
  const planned = plan.tasks.map((spec, index) => {
    const fresh = proposed[index] ?? taskStateSchema.parse(spec);
    const task = current.get(spec.id);
    if (!task) return { ...fresh, attemptLimit: facts.config.max_attempts };
    const added = task.depends_on.filter((id) => current.get(id)?.digest === null);
    update(task, { ...spec, depends_on: [...spec.depends_on, ...added] });
    if (changed.includes(spec.id)) redo(turn, task, fresh.digest);
    return task;
  });
  const others = state.tasks.filter((task) => !planned.includes(task));
  for (const task of others) {
    // A person's word on a criterion does not carry over to an amended brief.
    if (removed.includes(task.id) || isConfirmation(task)) dropTask(turn, task);
    if (removed.includes(task.id)) task.digest = "removed";
  }
  state.tasks = [...planned, ...others];
  state.criteria = criteria;
  state.fixRounds = 0;
  voidVerification(turn);
}
