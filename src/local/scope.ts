import { ancestorsOf } from "../engine/schedule.ts";
import type { Run, State, TaskState } from "../engine/state.ts";
import { UsageError } from "../system/exit.ts";

/** What a command lets the engine start. */
export interface Scope {
  runs: (run: Run, state: State) => boolean;
  /** Undefined for all. */
  tasks: (state: State) => string[] | undefined;
}

export const NOTHING: Scope = { runs: () => false, tasks: () => [] };

export function taskNamed(tasks: TaskState[], id: string): TaskState {
  const task = tasks.find((other) => other.id.toLowerCase() === id.toLowerCase());
  if (task) return task;
  throw new UsageError(`There is no task ${id}. The tasks are ${tasks.map((other) => other.id).join(", ")}.`);
}

/** `--task`: that task and whatever it builds on. Undefined for all. */
export function tasksFor(tasks: TaskState[], id: string | undefined): string[] | undefined {
  if (id === undefined) return undefined;
  const task = taskNamed(tasks, id);
  return [task, ...ancestorsOf(tasks, task)].map((other) => other.id);
}

export const PLANNING: Scope = {
  runs: ({ kind }) => ["plan", "refine", "research", "trial"].includes(kind),
  tasks: () => [],
};

export const TRYING: Scope = { runs: ({ kind }) => kind === "trial", tasks: () => [] };

/** Runs that look at the repository and change nothing. */
export const LOOKING: Scope = { runs: ({ kind }) => kind === "rehearsal" || kind === "ask", tasks: () => [] };

export function building(id: string | undefined): Scope {
  const tasks: Scope["tasks"] = (state) => (state.tasks.length > 0 ? tasksFor(state.tasks, id) : []);
  return {
    tasks,
    runs: ({ kind, subject }, state) => kind !== "task" || tasks(state)?.includes(subject ?? "") !== false,
  };
}
