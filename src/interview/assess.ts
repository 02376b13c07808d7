import type { Advice } from "./advice-schema.ts";
import { findConflicts } from "./contradictions.ts";
import { modes } from "./modes.ts";
import { advisedConflicts } from "./questions/advised.ts";
import { conflictQuestion } from "./questions/follow-ups.ts";
import { rtcTopics } from "./questions/risks.ts";
import { isOpen, questionOn } from "./questions/topic.ts";
import type { Answer } from "./replies/answers.ts";
import { type RiskKind, riskOf } from "./risk.ts";
import { coverage, perDimension, type Score, scoreOf } from "./score.ts";
import { anyOf } from "./signals.ts";
import type { Question } from "./state.ts";
import { LITERAL } from "./text/cues.ts";
import { countWords, isAlike } from "./text/words.ts";
import type { Understanding } from "./understanding.ts";

export interface Assessment {
  score: Score;
  risks: RiskKind[];
  /** Open contradictions and real-time topics. No score passes while one is left. */
  blockers: Question[];
  isTooRisky: boolean;
  passes: boolean;
}

/** The share of a dimension's gap that a picked option closes. */
export const CREDIT_OF_A_PICK = 0.8;
/** A model cannot call clear what nobody has written about. */
const MOST_ABOVE_RULES = 0.5;

function credit({ stance, words, question }: Answer): number {
  if (question.topic === "research") return 0;
  if (stance === "unsure") return 0.7;
  // "I don't know" takes the recommendation as an assumption. Asking that person more would not help.
  return stance === "own" && (LITERAL.test(words) || countWords(words) >= 8) ? 0.85 : CREDIT_OF_A_PICK;
}

export function isSettled(topic: string, { answers }: Understanding): boolean {
  return answers.some(({ question }) => question.topic === topic);
}

function isSameConflict(first: Question, second: Question): boolean {
  return first.about.every((side) => second.about.some((other) => isAlike(side, other)));
}

function openConflicts(known: Understanding, advice: Advice | null): Question[] {
  const answered = known.answers.map(({ question }) => question).filter(({ topic }) => topic === "conflict");
  const found = [...advisedConflicts(advice), ...findConflicts(known.statements).slice(0, 20).map(conflictQuestion)];
  return found.filter(
    (each, index) => ![...answered, ...found.slice(0, index)].some((other) => isSameConflict(each, other)),
  );
}

/** The three stages in turn: coverage, contradictions, and a model's judgement if there is one. */
export function assess(known: Understanding, advice: Advice | null): Assessment {
  const { mode, signals, project, answers, title } = known;
  const advisedRisks = advice?.open_risks.filter((kind) => !isSettled(kind, known)) ?? [];
  const risks = [...new Set([...known.risks, ...advisedRisks])];
  const risk = riskOf(risks);
  const covered = coverage(signals, risk, project.stack.test !== null);
  const clarity = perDimension((dimension) => {
    const credits = answers.filter(({ question }) => question.dimension === dimension).map(credit);
    const byRules = anyOf(covered[dimension], ...credits);
    if (!advice) return byRules;
    // What a person has left to us is settled, however unclear a model still finds it.
    const isDelegated = answers.some((each) => each.question.dimension === dimension && each.stance === "unknown");
    return Math.max(isDelegated ? byRules : 0, Math.min(advice.clarity[dimension], byRules + MOST_ABOVE_RULES, 1));
  });
  const score = scoreOf(clarity, risk, mode);
  const { threshold, riskLimit } = modes[mode];
  const realTime = rtcTopics.filter((topic) => isOpen(topic, known) && !isSettled(topic.topic, known));
  const blockers = [...openConflicts(known, advice), ...realTime.map((topic) => questionOn(topic, title))];
  const isTooRisky = riskLimit !== null && risk >= riskLimit;
  return {
    score,
    risks,
    blockers,
    isTooRisky,
    passes: score.ambiguity <= threshold && !isTooRisky && blockers.length === 0,
  };
}
