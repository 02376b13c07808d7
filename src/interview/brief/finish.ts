import type { Brief } from "../../documents/brief.ts";
import { isPlaceholder } from "../../documents/lint/words.ts";
import type { Advice } from "../advice-schema.ts";
import type { Question } from "../state.ts";
import type { Understanding } from "../understanding.ts";
import { agreedResearch, assumptionsOf, type Decision, decisionsOf, oneLine } from "./assumptions.ts";
import { bounded, draftFromAdvice } from "./from-advice.ts";
import { bullets, draftFromWords } from "./from-words.ts";

export interface Finished {
  brief: Omit<Brief, "issue" | "priority">;
  decisions: Decision[];
}

/** The brief, with all that building needs. What had to be filled in is said under Assumptions. */
export function finishBrief(known: Understanding, advice: Advice | null, unanswered: Question[]): Finished {
  const { mode, project } = known;
  const title = known.title || "Untitled";
  const own = draftFromWords(known);
  const { criteria, sections } = advice?.brief ? draftFromAdvice(advice.brief, own, known) : own;
  const type = advice?.brief?.type ?? known.type;
  const assumptions = [...assumptionsOf(known, unanswered), ...bounded(advice?.brief?.assumptions ?? [])];
  const orElse = (text: string | undefined, fallback: string): string =>
    isPlaceholder(text ?? "") ? [text, fallback].filter(Boolean).join("\n\n") : (text ?? "");

  if (criteria.length === 0) {
    const subject = type === "bug" ? `reproduces “${title}”` : `exercises “${title}”`;
    criteria.push(`A new test ${subject}: it fails before the change and passes after it.`);
    assumptions.push("No criterion that can be checked was given, so AC1 is taken from the title.");
  }
  const tests = [project.stack.test && `\`${project.stack.test}\` runs the tests.`, sections.test_infrastructure];
  if (!tests.some(Boolean)) assumptions.push("No way to run tests was given or found, so the plan has to provide one.");
  const complete = {
    ...sections,
    goal: orElse(sections.goal, `Do what the issue “${title}” asks.`),
    non_goals: orElse(sections.non_goals, "None were named."),
    test_infrastructure: orElse(
      tests.filter(Boolean).join("\n\n"),
      "Not given, and the repository shows no test command.",
    ),
    research: bullets(agreedResearch(known)),
    assumptions: bullets(assumptions),
  };
  return {
    brief: {
      title,
      type,
      mode,
      criteria: [...new Set(criteria.map(oneLine))].map((text, index) => ({ id: `AC${index + 1}`, text, done: false })),
      sections: Object.fromEntries(Object.entries(complete).filter(([, text]) => text)),
    },
    decisions: decisionsOf(known, assumptions),
  };
}
