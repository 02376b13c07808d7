import type { Answer } from "../replies/answers.ts";
import { startsByAgreeing } from "../replies/stance.ts";
import type { Question } from "../state.ts";
import type { Understanding } from "../understanding.ts";

export interface Decision {
  by: string;
  text: string;
}

export const ASSUMPTION_AUTHOR = "briefwright";

/** Spaces inside a line stay: in `trim("  a")` they are the example. */
export function oneLine(text: string): string {
  return text
    .split(/[\r\n]/)
    .flatMap((line) => line.trim() || [])
    .join(" ");
}

/** An answer in full: the options that were picked, then the person's own words. */
export function answerText({ question, picks, words }: Answer): string {
  return oneLine([...picks.map((pick) => question.options[pick]), words].join(" "));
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
  const wasAskedAgain = ({ topic }: Question): boolean =>
    answers.some(({ question }) => question.topic === `unsure:${topic}`);
  const undecided = answers.flatMap(({ question, stance, words }) => {
    const said = words ? `the answer was “${oneLine(words)}”` : "no choice was made";
    if (stance === "unsure" && wasAskedAgain(question)) return `${question.label}: at first ${said}.`;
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

export function decisionsOf({ answers, remarks }: Understanding, assumptions: string[]): Decision[] {
  const decided = answers.filter(({ stance }) => stance === "chosen" || stance === "own");
  return [
    ...decided.map((answer) => ({ by: answer.by, text: `${answer.question.label}: ${answerText(answer)}` })),
    ...remarks.map(({ by, text }) => ({ by, text: oneLine(text) })),
    ...assumptions.map((text) => ({ by: ASSUMPTION_AUTHOR, text })),
  ];
}
