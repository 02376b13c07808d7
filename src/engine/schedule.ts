import { filesOverlap } from "../text/globs.ts";
import { isSettled, type TaskState } from "./state.ts";

const USUAL_SIZE = 20;
/** Unmerged work in these states would conflict with another change to the same files. */
const HOLDS_FILES: TaskState["status"][] = ["running", "publishing", "checking", "review"];

/** For each task, the size of the longest chain of unfinished work that starts with it. */
function chainLengths(tasks: TaskState[]): Map<string, number> {
  const dependents = new Map<string, TaskState[]>(tasks.map((task) => [task.id, []]));
  for (const task of tasks) for (const id of task.depends_on) dependents.get(id)?.push(task);
  const lengths = new Map<string, number>();
  const lengthOf = (task: TaskState): number => {
    const known = lengths.get(task.id);
    if (known !== undefined) return known;
    lengths.set(task.id, 0);
    const own = isSettled(task) ? 0 : (task.size ?? USUAL_SIZE);
    const length = own + Math.max(0, ...(dependents.get(task.id) ?? []).map(lengthOf));
    lengths.set(task.id, length);
    return length;
  };
  for (const task of tasks) lengthOf(task);
  return lengths;
}

/** Waiting tasks whose own dependencies are all settled, or that can be built on top of them. */
export function readyTasks(tasks: TaskState[], canStack = (_task: TaskState) => false): TaskState[] {
  const unsettled = new Set(tasks.filter((task) => !isSettled(task)).map((task) => task.id));
  return tasks.filter(
    (task) => task.status === "waiting" && (!task.depends_on.some((id) => unsettled.has(id)) || canStack(task)),
  );
}

/** The agent tasks to start now: longest remaining chain first, never two on the same files. */
export function tasksToStart(
  tasks: TaskState[],
  maxParallel: number,
  held: string[] = [],
  canStack?: (task: TaskState) => boolean,
): TaskState[] {
  const lengths = chainLengths(tasks);
  const candidates = readyTasks(tasks, canStack)
    .filter((task) => task.kind === "auto" && !held.includes(task.id))
    .sort((first, second) => (lengths.get(second.id) ?? 0) - (lengths.get(first.id) ?? 0));
  const slots = maxParallel - tasks.filter((task) => task.status === "running").length;
  const busy = tasks.filter((task) => HOLDS_FILES.includes(task.status));
  const chosen: TaskState[] = [];
  for (const task of candidates) {
    if (chosen.length >= slots) break;
    // One that is built on the other holds its changes, so those cannot conflict.
    const isInLine = (other: TaskState): boolean =>
      task.id in other.stackedOn || ancestorsOf(tasks, task).includes(other);
    const clashes = (other: TaskState): boolean => filesOverlap(task.files, other.files) && !isInLine(other);
    if (![...busy, ...chosen].some(clashes)) chosen.push(task);
  }
  return chosen;
}

/** Everything that a task builds on, nearest first. */
export function ancestorsOf(tasks: TaskState[], task: TaskState): TaskState[] {
  const byId = new Map(tasks.map((other) => [other.id, other]));
  const ids = new Set(task.depends_on);
  for (const id of ids) for (const next of byId.get(id)?.depends_on ?? []) ids.add(next);
  return [...ids].flatMap((id) => byId.get(id) ?? []);
}
