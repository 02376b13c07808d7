import { acceptanceFor, type ExaminedTask, type FrozenTest, failingIn } from "./acceptance.ts";

// A person's answer to a task that fails acceptance tests. The engine and the jobs read it from the same state.

export interface DisputedTask extends ExaminedTask {
  instructions: string;
  failure: string | null;
  answer: string | null;
}

const TEST = String.raw`(?:(?:the|that|this|those|these|both) )?(?:(?:hidden|acceptance|failing) )*tests?`;
const OVERRULES = new RegExp(
  [
    String.raw`\boverrule[ds]?(?: (?:it|them|${TEST}))?\b`,
    String.raw`\b(?:drop|remove|delete|discard|ignore|skip|withdraw) ${TEST}\b`,
    String.raw`\b${TEST}(?: \S+\.\d+| for \S+)? (?:is|are) (?:wrong|incorrect|mistaken|invalid)\b`,
    String.raw`\b(?:the )?(?:agent|worker) is (?:right|correct)\b`,
  ].join("|"),
  "i",
);
const TAKES_IT_BACK = /\b(?:not|never|cannot|if|unless|whether|doubt|maybe|perhaps|no(?= \w))\b|n['’]t\b/i;
/** With more words than these beside the ruling, an answer may ask for something. */
const FEW_WORDS = 3;

/** The sentence in which an answer overrules, or null. In doubt the tests stand. */
function overrulingSentence(answer: string): string | null {
  const sentences = answer.replace(/[`*]/g, "").split(/(?<=[.!?;])\s+|\n+/);
  const overrules = (sentence: string): boolean => {
    const found = OVERRULES.exec(sentence);
    return found !== null && !TAKES_IT_BACK.test(sentence.slice(0, found.index)) && !sentence.endsWith("?");
  };
  return sentences.map((sentence) => sentence.trim()).find(overrules) ?? null;
}

/** The tests that failed the task last. A fix task that has not been judged yet has them in its instructions. */
export function testsInDoubt(tasks: ExaminedTask[], task: DisputedTask): FrozenTest[] {
  return failingIn(task.failure ?? task.instructions, acceptanceFor(tasks, task));
}

/** The tests that the task's answer sets aside: those in doubt that it names, or else all of them. */
export function overruledBy(tasks: ExaminedTask[], task: DisputedTask): FrozenTest[] {
  const sentence = overrulingSentence(task.answer ?? "");
  if (sentence === null) return [];
  const doubted = testsInDoubt(tasks, task);
  const words = new Set(sentence.toUpperCase().match(/[\w-]+(?:\.\d+)?/g));
  const named = doubted.filter(({ id, criterion }) => [id, criterion].some((name) => words.has(name.toUpperCase())));
  return named.length > 0 ? named : doubted;
}

/** Whether the answer overrules tests and asks for nothing else, so that the work needs no other agent. */
export function onlyOverrules(tasks: ExaminedTask[], task: DisputedTask): boolean {
  const rest = (task.answer ?? "").replace(new RegExp(OVERRULES, "gi"), "");
  return overruledBy(tasks, task).length > 0 && (rest.match(/[\p{L}\p{N}]\S*/gu) ?? []).length <= FEW_WORDS;
}

/** Marks, in place, every test that an answer has overruled. */
export function applyRulings(tasks: DisputedTask[], answered = tasks): void {
  for (const test of answered.flatMap((task) => overruledBy(tasks, task))) test.isOverruled = true;
}
