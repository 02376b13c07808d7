import type { Brief, WorkType } from "../../documents/brief.ts";
import { withContracts } from "../../documents/lint/interface.ts";
import { oneLine } from "../../text/clean.ts";
import { isPlaceholder } from "../../text/words.ts";
import type { Advice } from "../advice-schema.ts";
import type { Question } from "../state.ts";
import type { Understanding } from "../understanding.ts";
import { agreedResearch, assumptionsOf, type Decision, settledBy } from "./assumptions.ts";
import { bounded, draftFromAdvice, usableDraft } from "./from-advice.ts";
import { bullets, draftFromWords } from "./from-words.ts";

export interface Finished {
  brief: Omit<Brief, "issue" | "priority">;
  decisions: Decision[];
  /** False when the rules put the brief together. */
  isDrafted: boolean;
}

const CRITERION_FROM_TITLE: Record<WorkType, (title: string) => string> = {
  feature: (title) =>
    `New tests show each result that Intent and Goal ask for in ${title}: they fail before the change and pass after it.`,
  bug: (title) => `A new test reproduces ${title}: it fails before the change and passes after it.`,
  refactor: (title) => `The existing tests pass unchanged after ${title}.`,
  chore: (title) => `The existing tests pass after ${title}.`,
  docs: (title) => `A person reads the changed pages and confirms ${title}.`,
};

/** The brief, with all that building needs. What had to be filled in is said under Assumptions. */
export function finishBrief(known: Understanding, advice: Advice | null, unanswered: Question[]): Finished {
  const { mode, project } = known;
  const title = known.title || "Untitled";
  // An unanswered conflict is assumed to go to the later side, so the earlier one must not reach the brief.
  const overruled = unanswered.flatMap(({ topic, about }) => (topic === "conflict" ? about.slice(0, 1) : []));
  const own = draftFromWords({ ...known, withdrawn: [...known.withdrawn, ...overruled] });
  const advised = usableDraft(advice);
  const { criteria, sections } = advised ? draftFromAdvice(advised, own, known) : own;
  const type = advised?.type ?? known.type ?? "feature";
  const assumptions = [...assumptionsOf(known, unanswered), ...bounded(advised?.assumptions ?? [])];
  const orElse = (text: string | undefined, fallback: string): string =>
    isPlaceholder(text ?? "") ? [text, fallback].filter(Boolean).join("\n\n") : (text ?? "");

  if (!advised && !known.type) assumptions.push("Nobody called this a bug, so it counts as a feature.");
  if (criteria.length === 0) {
    criteria.push(CRITERION_FROM_TITLE[type](`“${title}”`));
    assumptions.push("Nothing was stated as a criterion, so AC1 is taken from the title.");
  }
  const tests = [project.stack.test && `\`${project.stack.test}\` runs the tests.`, sections.test_infrastructure];
  if (!tests.some(Boolean)) assumptions.push("No way to run tests was given or found, so the plan has to provide one.");
  const complete = {
    ...sections,
    goal: orElse(sections.goal, `Do what the issue “${title}” asks.`),
    non_goals: orElse(sections.non_goals, "None were listed. Any limits under Intent hold."),
    test_infrastructure: orElse(
      tests.filter(Boolean).join("\n\n"),
      "Not given, and the repository shows no test command.",
    ),
    research: bullets(agreedResearch(known)),
    assumptions: bullets(assumptions),
  };
  return {
    brief: withContracts({
      title,
      type,
      mode,
      criteria: [...new Set(criteria.map(oneLine))].map((text, index) => ({ id: `AC${index + 1}`, text, done: false })),
      sections: Object.fromEntries(Object.entries(complete).filter(([, text]) => text)),
    }),
    decisions: [...settledBy(known), ...assumptions.map((text) => ({ by: "briefwright", text }))],
    isDrafted: advised !== null,
  };
}
