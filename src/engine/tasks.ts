import type { Config } from "../documents/config.ts";
import { featureBranch, taskBranch } from "../documents/paths.ts";
import type { Task } from "../documents/plan.ts";
import { fileMatcher } from "../text/globs.ts";
import { clip } from "../text/visible-text.ts";
import { stopRunsOfTask } from "./runs.ts";
import { isSettled, type State, type TaskState, taskStateSchema } from "./state.ts";
import { moveTask, update } from "./transitions.ts";
import { emit, type Turn } from "./turn.ts";

const KEPT_NOTES = 8;
const EARLIER_NOTE_LENGTH = 6000;

/** The task as agents and the proof see it: the plan's, with all that people have allowed since. */
export function asAllowed(task: TaskState, { companions }: Config): TaskState {
  const { amended } = task;
  const waivers = [task.changes_tests, amended?.changes_tests].filter(Boolean);
  return {
    ...task,
    files: [...new Set([...task.files, ...task.peopleFiles, ...companions])],
    proof: amended?.proof ?? task.proof,
    changes_tests: waivers.join(" ") || undefined,
  };
}

export function widenScope(task: TaskState, files: string[]): void {
  const isListed = fileMatcher(task.files);
  task.peopleFiles = [...new Set([...task.peopleFiles, ...files.filter((path) => !isListed(path))])];
}

/** With one agent task in the plan there is one pull request, and proven work goes straight onto it. */
export function hasSinglePull(state: State): boolean {
  return state.tasks.filter((task) => task.kind === "auto" && task.digest !== null).length === 1;
}

/** The engine added it, to ask a person about criteria that no command proves or a change that the guard did not pass. */
export function isConfirmation(task: TaskState): boolean {
  return task.kind === "human-verify" && task.digest === null;
}

/** Sends a task back to an agent with a fresh allowance of attempts. The count of used attempts only grows. */
export function sendBack(turn: Turn, task: TaskState, note?: string): void {
  stopRunsOfTask(turn, task.id);
  if (note) task.notes = [...task.notes.map((earlier) => clip(earlier, EARLIER_NOTE_LENGTH)), note].slice(-KEPT_NOTES);
  moveTask(task, isSettled(task) ? "redo" : "send back");
  task.question = task.wanted = null;
  task.isAccepted = false;
  task.lostVerdicts = 0;
  task.hasUnjudgedWork = false;
  task.attemptLimit = task.attempts + turn.facts.config.max_attempts;
}

export function dropTask(turn: Turn, task: TaskState): void {
  stopRunsOfTask(turn, task.id);
  if (task.pull !== null && task.status !== "done") emit(turn, { type: "update-pull", pull: task.pull, open: false });
  deleteJoin(turn, task);
  moveTask(task, task.status === "done" ? "withdraw" : "drop");
}

export function completeTask(turn: Turn, task: TaskState): void {
  stopRunsOfTask(turn, task.id);
  if (task.head !== null) emit(turn, { type: "delete-branch", branch: taskBranch(turn.state.feature, task.id) });
  deleteJoin(turn, task);
  moveTask(task, "complete");
  update(task, { head: null, question: null, failure: null, notes: [] });
}

/** Adds a task that the plan did not foresee, under the first free id with this prefix. */
export function addTask(turn: Turn, prefix: string, task: Partial<Task> & Pick<Task, "title">): TaskState {
  const { state, facts } = turn;
  const taken = new Set(state.tasks.map(({ id }) => id.toUpperCase()));
  let number = 1;
  while (taken.has(`${prefix}${number}`)) number++;
  const added = taskStateSchema.parse({ ...task, id: `${prefix}${number}`, attemptLimit: facts.config.max_attempts });
  state.tasks.push(added);
  return added;
}

/** Adds a task that may change what `sources` changed and must keep their commands passing. */
export function addFixTask(turn: Turn, sources: TaskState[], fix: Partial<Task> & Pick<Task, "title">): TaskState {
  const built = (tasks: TaskState[]): TaskState[] =>
    tasks.filter((task) => task.kind === "auto" && task.status === "done");
  const owners = built(sources).length > 0 ? built(sources) : built(turn.state.tasks);
  const all = (key: "files" | "verify" | "covers"): string[] => [
    ...new Set([...owners.flatMap((task) => task[key]), ...(fix[key] ?? [])]),
  ];
  const added = addTask(turn, "F", {
    proof: "green",
    depends_on: owners.map((task) => task.id),
    ...fix,
    files: all("files"),
    verify: all("verify"),
    covers: all("covers"),
  });
  widenScope(
    added,
    owners.flatMap(({ peopleFiles }) => peopleFiles),
  );
  return added;
}

export function joinBranch({ feature }: State, { id }: TaskState): string {
  return taskBranch(feature, `${id}--base`);
}

/** The branch that a task is built on, and that its pull request is opened against. */
export function baseBranchOf(state: State, task: TaskState): string {
  return Object.keys(task.stackedOn).length > 0 ? joinBranch(state, task) : featureBranch(state.feature);
}

function deleteJoin(turn: Turn, task: TaskState): void {
  if (task.join !== null) emit(turn, { type: "delete-branch", branch: joinBranch(turn.state, task) });
  task.join = null;
}
