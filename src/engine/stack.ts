import { fingerprint } from "./fingerprint.ts";
import { ancestorsOf } from "./schedule.ts";
import { findTask, isSettled, type State, type TaskState } from "./state.ts";
import { joinBranch } from "./tasks.ts";
import { moveTask, update } from "./transitions.ts";
import { emit, type Turn } from "./turn.ts";

// With `start: proven` a task starts before its dependencies have merged. It is then built on a branch of its own that
// joins them, and its pull request is against that branch. So the pull request shows only its own change, and
// nothing that people do to the dependencies' branches can close it or leak into it.

/** Those that it builds on and that have not merged, each after its own dependencies. */
function unmergedAncestors(tasks: TaskState[], task: TaskState): TaskState[] {
  return ancestorsOf(tasks, task)
    .filter((other) => !isSettled(other))
    .map((other) => ({ other, depth: ancestorsOf(tasks, other).length }))
    .sort((first, second) => first.depth - second.depth)
    .map(({ other }) => other);
}

/** Whether what a task was built on has been reworked or dropped, or has all merged. */
function isOutdated(state: State, { stackedOn }: TaskState): boolean {
  const parents = Object.entries(stackedOn).map(([id, version]) => ({ parent: findTask(state, id), version }));
  const hasChanged = parents.some(({ parent, version }) => parent?.status === "dropped" || parent?.version !== version);
  return hasChanged || (parents.length > 0 && parents.every(({ parent }) => parent?.status === "done"));
}

function canCarry(state: State, task: TaskState): boolean {
  const isAtRest = task.status === "review" || (task.status === "waiting" && task.isAccepted);
  return isAtRest && task.provenHead === task.head && task.head !== null && !isOutdated(state, task);
}

function joinKey(parents: TaskState[]): string {
  return fingerprint(parents.map(({ id, version }) => [id, version]));
}

/** Whether a task can start although some of what it builds on has not merged. */
export function canStack({ state, facts }: Turn, task: TaskState): boolean {
  if (facts.config.start !== "proven" || task.kind !== "auto" || task.isAccepted) return false;
  const parents = unmergedAncestors(state.tasks, task);
  const doNotJoin = task.join?.key === joinKey(parents) && task.join.sha === null;
  return !doNotJoin && parents.every((parent) => canCarry(state, parent));
}

/** The commit to build on: `featureHead`, or the join of it and the unmerged dependencies. Null until that is made. */
export function stackBase(turn: Turn, task: TaskState, featureHead: string): string | null {
  const parents = unmergedAncestors(turn.state.tasks, task);
  const key = joinKey(parents);
  if (parents.length > 0 && task.join?.key !== key) {
    const heads = [featureHead, ...parents.flatMap(({ head }) => head ?? [])];
    emit(turn, { type: "join", task: task.id, key, branch: joinBranch(turn.state, task), heads });
    return null;
  }
  task.stackedOn = Object.fromEntries(parents.map(({ id, version }) => [id, version]));
  return parents.length > 0 ? (task.join?.sha ?? null) : featureHead;
}

/** Has the task's own change put on its new base and judged there. An agent is paid only if that fails. */
export function restack(task: TaskState): void {
  moveTask(task, "send back");
  update(task, { hasUnjudgedWork: true, attemptLimit: Math.max(task.attemptLimit, task.attempts + 1) });
}

export function restackOutdated(turn: Turn): void {
  const { state } = turn;
  for (const task of state.tasks) {
    if (task.status !== "review" || !isOutdated(state, task)) continue;
    if (unmergedAncestors(state.tasks, task).length === 0 || canStack(turn, task)) restack(task);
  }
}

/** Its pull request was merged into the join, which is a person's yes. It lands once its dependencies have. */
export function acceptStacked(task: TaskState): void {
  update(task, { isAccepted: task.provenHead === task.head, pull: null });
  if (task.status !== "running" && task.status !== "publishing") restack(task);
}
