import { clip } from "../text/visible-text.ts";
import type { Advice } from "./advice-schema.ts";
import { type Assessment, assess, isSettled } from "./assess.ts";
import { type Finished, finishBrief } from "./brief/finish.ts";
import { modes, roundSize } from "./modes.ts";
import { type Phrases, phrasesFrom } from "./phrases.ts";
import { chooseQuestions } from "./questions/choose.ts";
import { moreAbout } from "./questions/follow-ups.ts";
import { type Due, readReplies } from "./replies/answers.ts";
import type { RepositoryContext } from "./repository.ts";
import type { Score } from "./score.ts";
import { type Dimension, dimensionSchema, type Interview, type Question } from "./state.ts";
import { type Understanding, understand } from "./understanding.ts";

/** Where the interview stands, for the comment. */
interface Progress {
  score: Score;
  threshold: number;
  riskLimit: number | null;
  /** The weakest first. */
  unclear: Dimension[];
  phrases: Phrases;
}

/** What to say to a reply that leaves the round open. `text` is a model's own answer. */
export interface Response {
  to: Due;
  text: string | null;
  open: { number: number; question: Question }[];
}

export type Step =
  | ({ kind: "ask"; round: number; maxRounds: number; questions: Question[] } & Progress)
  | { kind: "wait"; unanswered: number[]; response?: Response }
  | ({ kind: "stuck"; open: string[] } & Progress)
  | ({ kind: "done"; score: Score } & Finished);

interface Inputs {
  repository: RepositoryContext;
  /** Null when there is no model or it failed: the rules then decide alone. */
  advice: Advice | null;
  questionsPerRound: number;
  skip: boolean;
}

/** These leave nothing to assume when they go unanswered. */
const FOLLOW_UP = /^(?:unsure:|more:|research$|untestable$)/;
const MOST_OPEN_POINTS = 6;
const MOST_STORED_ROUNDS = 16;
const RESPONSE_LENGTH = 2000;

/** The numbers of the latest round's questions that still await an answer. While there are any, `advance` waits. */
export function awaitsMoreReplies(interview: Interview): number[] {
  return readReplies(interview).awaited;
}

function progressOf({ mode }: Interview, { score }: Assessment, advice: Advice | null): Progress {
  const { threshold, riskLimit } = modes[mode];
  const unclear = dimensionSchema.options
    .filter((dimension) => score.dimensions[dimension] < 1 - threshold)
    .sort((first, second) => score.dimensions[first] - score.dimensions[second]);
  return { score, threshold, riskLimit, unclear, phrases: phrasesFrom(advice?.phrases ?? null) };
}

/** The gaps that remain: what was asked and never answered, and what would have been asked next. */
function gaps({ rounds }: Interview, known: Understanding, wanted: Question[]): Question[] {
  const asked = rounds.at(-1)?.questions.filter((_, index) => known.awaited.includes(index + 1)) ?? [];
  const all = [...asked, ...wanted].filter(({ topic, about }) => about.length > 0 || !isSettled(topic, known));
  const keys = all.map(({ topic, about }) => [topic, ...about].join());
  return all.filter(({ topic }, index) => keys.indexOf(keys[index] ?? "") === index && !FOLLOW_UP.test(topic));
}

function withModelsReading(interview: Interview, advice: Advice | null): Interview {
  const latest = interview.replies.at(-1);
  if (!latest || !advice?.answered?.length || readReplies(interview).due !== "unplaced") return interview;
  return { ...interview, replies: interview.replies.with(-1, { ...latest, answered: advice.answered.slice(0, 4) }) };
}

function waiting({ rounds }: Interview, { awaited, due }: Understanding, advice: Advice | null): Step {
  const asked = (rounds.at(-1)?.questions ?? []).map((question, index) => ({ number: index + 1, question }));
  const open = asked.filter(({ number }) => awaited.includes(number));
  const text = clip(advice?.response?.trim() ?? "", RESPONSE_LENGTH) || null;
  return { kind: "wait", unanswered: awaited, ...(due && { response: { to: due, text, open } }) };
}

/** The next step, at the start and after each batch of replies or `/brief skip`. */
export function advance(before: Interview, inputs: Inputs): { interview: Interview; step: Step } {
  const { repository, advice, questionsPerRound, skip } = inputs;
  const interview = withModelsReading(before, advice);
  const { mode, rounds } = interview;
  const known = understand(interview, repository);
  if (!skip && known.awaited.length > 0) return { interview, step: waiting(interview, known, advice) };

  const assessment = assess(known, advice);
  const wanted = chooseQuestions({ known, assessment, advice, rounds });
  const progress = progressOf(interview, assessment, advice);
  const maxRounds = modes[mode].rounds;
  if (!skip && wanted.length > 0 && rounds.length < maxRounds) {
    const questions = wanted.slice(0, roundSize(mode, questionsPerRound));
    return {
      interview: { ...interview, rounds: [...rounds, { questions, isOvertime: false }] },
      step: { kind: "ask", round: rounds.length + 1, maxRounds, questions, ...progress },
    };
  }
  const open = gaps(interview, known, wanted);
  if (skip || assessment.passes) {
    return { interview, step: { kind: "done", score: assessment.score, ...finishBrief(known, advice, open) } };
  }
  // The comment shows these without options, so a letter or "ok" must not pick one.
  const questions = (open.length > 0 ? open : progress.unclear.map((each) => moreAbout(each, progress.phrases)))
    .slice(0, MOST_OPEN_POINTS)
    .map((each) => (each.topic === "conflict" ? each : { ...each, options: [] }));
  const kept = rounds.length < MOST_STORED_ROUNDS ? [...rounds, { questions, isOvertime: true }] : rounds;
  return {
    interview: { ...interview, rounds: kept },
    step: { kind: "stuck", open: questions.map(({ text }) => text), ...progress },
  };
}
