import { mustHaveLines, section } from "../documents/task-prompt.ts";
import type { State, TaskState } from "../engine/state.ts";
import { paragraphs } from "../text/layout.ts";
import { decisionsFor } from "./task-prompt.ts";

/** The criteria that must be met in full once this task is done: those that no unfinished task shares with it. */
export function criteriaOwedBy({ tasks }: State, task: TaskState): string[] {
  const others = tasks.filter(
    ({ id, kind, status }) => id !== task.id && kind === "auto" && status !== "done" && status !== "dropped",
  );
  return task.covers.filter((id) => !others.some(({ covers }) => covers.includes(id)));
}

/** A task as it is shown to the agents that judge it: the examiner and the reviewer. */
export function outlineOf(state: State, task: TaskState): string {
  const owed = criteriaOwedBy(state, task);
  const criteria = state.criteria
    .filter(({ id }) => task.covers.includes(id))
    .map(
      ({ id, text }) =>
        `${id}: ${text}${owed.includes(id) ? "" : " (Other tasks share this. Only this task's part counts.)"}`,
    );
  return paragraphs(
    section(`The task, ${task.id}: ${task.title}`, task.instructions || task.title),
    section("Its criteria, which are the only ones that concern you", criteria),
    section("It must make these true", mustHaveLines(task)),
    section("The files that it may change", task.files),
    section("Its own commands", task.verify),
    section("What people have decided", decisionsFor(state, task)),
    section("From the maintainers, oldest first", paragraphs(...task.notes)),
  );
}
