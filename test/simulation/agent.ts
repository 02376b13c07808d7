import { stampPlan } from "../../src/documents/edit.ts";
import { documentPath } from "../../src/documents/paths.ts";
import { findTask, type Run, type State } from "../../src/engine/state.ts";
import { criteriaIn } from "../../src/sandbox/demo/scripted-agent.ts";
import { mergeBase } from "../../src/sandbox/git/commits.ts";
import { planOf } from "../support/plans.ts";
import { FINISHED, notesAt, planWith, textOf, WRONG, wishesIn } from "./notes.ts";
import type { Rig } from "./rig.ts";
import { PLANS } from "./scenario.ts";

// The scripted agents. Each knows only what a real one is given: the state, and the commits of its run.

export interface Job {
  result: object;
  /** What it was asked to do. Null when that took no agent. */
  order: string | null;
  isWrong?: boolean;
}

export const fileOf = (path: string, words: string[]) => ({ path, mode: "100644", content: btoa(textOf(words)) });

/** What the task's branch added to its old base, put on top of the run's base. Of a conflict, both sides are kept. */
function earlierWork(rig: Rig, { base, head, previousHead }: Run) {
  const notes = new Map<string, string[]>();
  if (head === null) return { notes, conflicts: false };
  const [old, now] = [notesAt(rig, previousHead ?? mergeBase(rig.world.git, base, head)!), notesAt(rig, base)];
  let conflicts = false;
  for (const [path, words] of notesAt(rig, head)) {
    const [was, is] = [old.get(path) ?? [], now.get(path) ?? []];
    if (words.join() === was.join()) continue;
    conflicts ||= ![was.join(), words.join()].includes(is.join());
    notes.set(path, [...is, ...words.filter((word) => !was.includes(word))]);
  }
  return { notes, conflicts };
}

function workOnTask(rig: Rig, state: State, run: Run): Job {
  const { twists } = rig.scenario;
  const task = findTask(state, run.subject)!;
  const { notes, conflicts } = earlierWork(rig, run);
  const made = (fields: object) => {
    const change = { base: run.base, files: [...notes].map(([path, words]) => fileOf(path, words)) };
    const report = { summary: `Made by ${run.key}`, howToCheck: "", tried: [], deviations: [], deadEnds: [] };
    return { task: { ending: "finished", change, withheld: [], attempts: 1, question: null, ...report, ...fields } };
  };
  const isSound = notes.size > 0 && ![...notes.values()].flat().includes(WRONG);
  if (task.hasUnjudgedWork && isSound && !conflicts) return { result: made({ attempts: 0 }), order: null };

  const told = [task.instructions, ...task.notes].join("\n");
  const byPeople = wishesIn([...notes.values()].join());
  const order = `${told} ${byPeople.filter((wish) => !told.includes(wish)).join()} ${conflicts ? run.base : ""}`;
  const isFirst = state.issue === 1 && task.id === "T1";
  if (isFirst && twists.has("agent's question") && task.answer === null) {
    rig.played.add("agent's question");
    return { result: made({ ending: "question", question: { kind: "spec-gap", text: "Which word?" } }), order };
  }
  const isStubborn = isFirst && twists.has("stubborn agent") && task.attempts < rig.scenario.config.max_attempts;
  if (isStubborn) rig.played.add("stubborn agent");
  const isWrong = isStubborn || rig.faults.strikes("wrong work");
  const own = task.files[0]!;
  const words = notes.get(own) ?? notesAt(rig, run.base).get(own) ?? [];
  notes.set(own, [...words.filter((word) => word !== WRONG), FINISHED, ...wishesIn(told), ...(isWrong ? [WRONG] : [])]);
  return { result: made({}), order, isWrong };
}

const documentOf = ({ textAt }: Rig, { feature }: State, { base }: Run, name: "brief" | "plan") =>
  textAt(base, documentPath(feature, name))!;
const written = (brief: string | null, plan: string) => ({ documents: { brief, plan, concerns: [], parts: [] } });
const unpaid = (result: object): Job => ({ result, order: null });

export const AGENTS: Partial<Record<Run["kind"], (rig: Rig, state: State, run: Run) => Job>> = {
  task: workOnTask,
  plan(rig, state, run) {
    const criteria = criteriaIn(documentOf(rig, state, run, "brief")).map(({ id }) => id);
    const plan = planOf(state.issue === 1 ? PLANS[rig.scenario.plan] : { S1: {} }, criteria);
    return { result: written(null, stampPlan(plan, state)), order: "" };
  },
  refine(rig, state, run) {
    const order = state.refinements[0]!;
    const [wish, task] = [wishesIn(order)[0]!, /\bT\d\b/.exec(order)?.[0] ?? "T1"];
    const brief = documentOf(rig, state, run, "brief").replace(/^## Goal\n+/m, `$&It holds ${wish}. `);
    return { result: written(brief, planWith(documentOf(rig, state, run, "plan"), task, wish)), order };
  },
  ask(_rig, { questions }, run) {
    const { text } = questions.find(({ id }) => id === run.subject)!;
    return { result: { note: `Scripted answer to ${text}` }, order: text };
  },
  research(_rig, { research }, run) {
    const { topic } = research.find(({ number }) => String(number) === run.subject)!;
    return { result: { note: `# Research\n\nScripted findings on ${topic}\n` }, order: topic };
  },
  feature: ({ word }, { issue }, run) => ({
    result: {},
    order: `${run.head} ${word.features.get(issue)!.verifications}`,
  }),
  trial: () => unpaid({ trial: { faults: [], remarks: [] } }),
  recheck(rig, _state, { head, previousHead }) {
    const old = notesAt(rig, previousHead ?? head!);
    const touched = [...notesAt(rig, head!)].filter(([path, words]) => words.join() !== old.get(path)?.join());
    return unpaid({ touched: touched.map(([path]) => path) });
  },
};
