import * as z from "zod";
import type { State } from "../engine/state.ts";

// A hosted app and a copied Action of release 0.1 share one state file, so the file stays one that 0.1 can read.
// That release passes over a new field at the top, but refuses a new field in a task and a new kind of run.
// Those are stored under `later`.

const FIRST_TASK_FIELDS = new Set(
  `kind depends_on covers files verify proof changes_tests must_haves on_failure size id title instructions digest status
  attempts attemptLimit costUsd head base pull pushedOver isRunOwed provenHead guardPassed summary howToCheck deviations
  question answer answeredBy notes failure tried peopleFiles lastReview ciReworked conflicts lostVerdicts`.split(/\s+/),
);
const FIRST_RUN_KINDS = ["plan", "refine", "research", "task", "recheck", "confirm", "feature"];

const fields = z.record(z.string(), z.unknown());
const layoutSchema = z.looseObject({
  tasks: z.array(fields).default([]),
  runs: z.array(z.unknown()).default([]),
  later: z
    .looseObject({ tasks: z.record(z.string(), fields).default({}), runs: z.array(z.unknown()).default([]) })
    .prefault({}),
});

function picked(value: object, isWanted: (name: string) => boolean): object {
  return Object.fromEntries(Object.entries(value).filter(([name]) => isWanted(name)));
}

export function toLayout({ emptyBudget, ...state }: State & { later?: object }): object {
  const tasks = state.tasks.map(({ headBeforePush, ...task }) => ({ ...task, pushedOver: headBeforePush }));
  return {
    ...state,
    starved: emptyBudget,
    tasks: tasks.map((task) => picked(task, (name) => FIRST_TASK_FIELDS.has(name))),
    runs: state.runs.filter(({ kind }) => FIRST_RUN_KINDS.includes(kind)),
    later: {
      ...state.later,
      tasks: Object.fromEntries(tasks.map((task) => [task.id, picked(task, (name) => !FIRST_TASK_FIELDS.has(name))])),
      runs: state.runs.filter(({ kind }) => !FIRST_RUN_KINDS.includes(kind)),
    },
  };
}

/** What does not have the layout is passed on as it is, for the state's schema to say what is wrong. */
export function fromLayout(json: unknown): unknown {
  const stored = layoutSchema.safeParse(json).data;
  if (!stored) return json;
  const { starved, later, ...state } = stored;
  const { tasks: laterTasks, runs: laterRuns, ...unknown } = later;
  return {
    ...state,
    emptyBudget: starved,
    tasks: state.tasks.map(({ pushedOver, ...task }) => ({
      ...laterTasks[String(task.id)],
      ...task,
      headBeforePush: pushedOver,
    })),
    runs: [...state.runs, ...laterRuns],
    later: unknown,
  };
}
