import { oneLine } from "../../text/clean.ts";
import { startsByAgreeing } from "../replies/stance.ts";
import type { Question } from "../state.ts";
import type { Understanding } from "../understanding.ts";

export interface Decision {
  by: string;
  text: string;
}

function assumedFor({ topic, label, options, recommended, about }: Question, reason: string): string {
  if (topic === "research") return `${label}: ${reason}, so none is planned.`;
  if (topic === "conflict")
    return `“${about[0]}” conflicts with “${about[1]}”: ${reason}. Assumed: the later one holds.`;
  const assumed = options[recommended];
  return `${label}: ${reason}. ${assumed ? `Assumed: ${assumed}` : "The plan decides."}`;
}

/** What nobody decided: questions that people could not answer, and those in `unanswered`. */
export function assumptionsOf({ answers }: Understanding, unanswered: Question[]): string[] {
  const undecided = answers.flatMap(({ question, stance, words }) => {
    // A doubt that was asked about again is settled, or recorded, by the later answer.
    if (answers.some((later) => later.question.topic === `unsure:${question.topic}`)) return [];
    const said = words ? `the answer was “${oneLine(words)}”` : "no choice was made";
    if (stance === "unsure" && question.topic !== "conflict") return `${question.label}: not certain; ${said}.`;
    return stance === "unknown" || stance === "unsure" ? assumedFor(question, said) : [];
  });
  return [...undecided, ...unanswered.map((question) => assumedFor(question, "not answered"))];
}

export function agreedResearch({ answers }: Understanding): string[] {
  return answers
    .filter(({ question }) => question.topic === "research")
    .filter(({ picks, stance, words }) => picks.includes(0) || (stance === "own" && startsByAgreeing(words)))
    .flatMap(({ question }) => question.about);
}

/** What people settled: each answer in full, with the options picked before their own words, and what they added. */
export function settledBy({ answers, remarks }: Understanding): Decision[] {
  const decided = answers
    .filter(({ stance }) => stance === "chosen" || stance === "own")
    .map(({ by, question: { label, options }, picks, words }) => ({
      by,
      text: `${label}: ${[...picks.map((pick) => options[pick]), words].join(" ")}`,
    }));
  return [...decided, ...remarks].map(({ by, text }) => ({ by, text: oneLine(text) }));
}
