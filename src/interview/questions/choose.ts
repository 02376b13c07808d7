import type { Advice } from "../advice-schema.ts";
import { type Assessment, CREDIT_OF_A_PICK, isSettled } from "../assess.ts";
import { modes } from "../modes.ts";
import type { Dimension, Question, Round } from "../state.ts";
import { hasCriterion, isCheckable } from "../statements.ts";
import { shareIn, stems } from "../text/words.ts";
import type { Understanding } from "../understanding.ts";
import { advisedQuestions, advisedResearch } from "./advised.ts";
import { researchQuestion, researchTopics, unsureQuestion, untestableQuestion } from "./follow-ups.ts";
import { bugTopics, generalTopics } from "./general.ts";
import { riskTopics } from "./risks.ts";
import { subjectTopics } from "./subjects.ts";
import { isOpen, questionOn } from "./topic.ts";
import { upkeepTopics } from "./upkeep.ts";

interface Situation {
  known: Understanding;
  assessment: Assessment;
  advice: Advice | null;
  rounds: Round[];
}

const TOPICS = [...bugTopics, ...subjectTopics, ...riskTopics, ...upkeepTopics, ...generalTopics];
/** A dimension this clear is not worth a person's time. */
const CLEAR_ENOUGH = 0.9;
/** Someone who is being asked anyway is also asked about this much risk. */
const RISK_WORTH_ASKING = 0.4;
/** Limits make sense only once it is known what is wanted. */
const ORDER: Dimension[] = ["goal", "success", "risk", "constraints", "environment"];

function isRepeat(question: Question, { answers }: Understanding): boolean {
  const words = stems(question.text);
  return answers.some(({ question: { topic, text } }) => {
    const other = stems(text);
    return topic === question.topic || Math.min(shareIn(words, other), shareIn(other, words)) >= 0.8;
  });
}

/** Each is asked once: a criterion that no test can check, and an answer that was only a guess. */
function followUps({ known, rounds, advice }: Situation): Question[] {
  const asked = rounds.flatMap(({ questions }) => questions);
  const answered = known.answers.filter(({ stance, question }) => stance === "own" && question.place === "criteria");
  const isReplacement = (text: string): boolean =>
    answered.some(({ question, words }) => question.topic === "untestable" && words.includes(text));
  const untestable = known.statements
    .filter(
      ({ text, heading }) =>
        heading === "criteria" || heading === "expected" || answered.some(({ words }) => words === text),
    )
    .filter(
      (each) =>
        each.place === "criteria" && !isCheckable(each) && !/[:：?？]$/.test(each.text) && !isReplacement(each.text),
    )
    .map(({ text }) => untestableQuestion(text))
    .filter(({ about }) => !asked.some((question) => question.about[0] === about[0]));
  const unsure = known.answers
    .filter(({ stance, question }) => stance === "unsure" && question.about.length === 0 && question.options.length > 0)
    .filter(({ question }) => !question.topic.startsWith("unsure:"))
    .map(unsureQuestion)
    .filter(({ topic }) => !asked.some((question) => question.topic === topic));
  // The rules write English, so a model that is speaking another language does its own following up.
  return advice && !/^en/i.test(advice.language) ? [] : [...untestable, ...unsure];
}

/** The fewest questions that would pass the gate if they were answered, each aimed at the widest gap left. */
function questionsToPassGate(candidates: Question[], chosen: Question[], { known, assessment }: Situation): Question[] {
  const { weights, threshold } = modes[known.mode];
  const clarity = { ...assessment.score.dimensions };
  const gap = ({ dimension }: Question): number => weights[dimension] * (1 - clarity[dimension]);
  let { ambiguity } = assessment.score;
  const suppose = (question: Question): void => {
    ambiguity -= gap(question) * CREDIT_OF_A_PICK;
    clarity[question.dimension] += (1 - clarity[question.dimension]) * CREDIT_OF_A_PICK;
  };
  chosen.forEach(suppose);
  const added: Question[] = [];
  while (ambiguity > threshold) {
    const left = candidates.filter(
      (each) => ![...chosen, ...added].includes(each) && clarity[each.dimension] < CLEAR_ENOUGH,
    );
    const next = left.find((each) => left.every((other) => gap(other) <= gap(each)));
    if (!next) break;
    added.push(next);
    suppose(next);
  }
  return added;
}

/** Everything worth asking now, the most pressing first. */
export function chooseQuestions(situation: Situation): Question[] {
  const { known, assessment, advice, rounds } = situation;
  const withRisks = { ...known, risks: assessment.risks };
  const byRules = TOPICS.filter((topic) => isOpen(topic, withRisks)).map((topic) => questionOn(topic, known.title));
  const advised = advisedQuestions(advice).filter((question) => !isRepeat(question, known));
  const worded = (question: Question): Question => advised.find(({ topic }) => topic === question.topic) ?? question;
  const fresh = byRules.filter((question) => !isRepeat(question, known)).map(worded);
  const candidates = advised.length > 0 ? advised : fresh;
  const isUnclear = assessment.score.ambiguity > modes[known.mode].threshold;
  const lacksCriterion =
    !hasCriterion(known) && !known.answers.some(({ question }) => question.dimension === "success");
  const aboutRisks = fresh.filter(({ topic }) => assessment.risks.some((kind) => kind === topic));
  const pressing = [
    ...(isUnclear ? [...advised, ...fresh].filter(({ topic }) => topic === "reproduction").slice(0, 1) : []),
    ...assessment.blockers.map(worded),
    ...followUps(situation),
    // A model is told to ask only what decides the work, so no score overrules it.
    ...(isUnclear ? [] : advised),
    ...(advice || (isUnclear && fresh.some(({ topic }) => topic === "reproduction"))
      ? []
      : fresh.filter(({ topic }) => topic === "evidence")),
    ...(assessment.isTooRisky ? aboutRisks : []),
  ];
  const rest = questionsToPassGate(candidates, pressing, situation);
  if (isUnclear && lacksCriterion && ![...pressing, ...rest].some(({ dimension }) => dimension === "success")) {
    rest.push(...candidates.filter(({ dimension }) => dimension === "success").slice(0, 1));
  }
  if (isUnclear && assessment.score.risk >= RISK_WORTH_ASKING) {
    rest.push(...aboutRisks.filter((question) => candidates.includes(question)));
  }
  rest.sort((first, second) => ORDER.indexOf(first.dimension) - ORDER.indexOf(second.dimension));
  const chosen = [...new Set([...pressing, ...rest, ...advised])];
  // Research is offered to someone who is being asked anyway, and only once.
  const wasOffered = rounds.some(({ questions }) => questions.some(({ topic }) => topic === "research"));
  if (wasOffered || isSettled("research", known) || (chosen.length === 0 && rounds.length !== 1)) return chosen;
  if (advice) return [...chosen, ...advisedResearch(advice)];
  const topics = researchTopics(withRisks);
  return topics.length > 0 ? [...chosen, researchQuestion(topics)] : chosen;
}
