import type { Task } from "../documents/plan.ts";
import { readPlan } from "../documents/read-plan.ts";
import { writePlan } from "../documents/write-plan.ts";
import { unique } from "./text/lists.ts";

function completed(own: Task, drafted: Task | undefined): Task {
  if (!drafted) return own;
  const { artifacts, key_links, truths } = own.must_haves;
  const addition = drafted.instructions.includes(own.instructions)
    ? drafted.instructions
    : `${own.instructions}\n\n${drafted.instructions}`;
  return {
    ...drafted,
    title: own.title,
    kind: own.kind,
    depends_on: unique([...own.depends_on, ...drafted.depends_on]),
    must_haves: artifacts.length + key_links.length + truths.length > 0 ? own.must_haves : drafted.must_haves,
    instructions: addition.trim(),
  };
}

/** The planner's draft laid over an imported plan. It sets files and commands, and cannot drop or reword a task. */
export function completedImport(importedText: string, draftText: string): string {
  const imported = readPlan(importedText).value;
  const draft = readPlan(draftText).value;
  if (!imported || !draft) return draftText;
  const own = imported.tasks.map((task) =>
    completed(
      task,
      draft.tasks.find(({ id }) => id === task.id),
    ),
  );
  const added = draft.tasks.filter(({ id }) => !own.some((task) => task.id === id));
  return writePlan({ ...imported, tasks: [...own, ...added] });
}
