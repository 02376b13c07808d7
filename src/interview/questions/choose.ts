import type { Advice } from "../advice-schema.ts";
import { type Assessment, CREDIT_OF_A_PICK } from "../assess.ts";
import { modes } from "../modes.ts";
import type { Dimension, Question, Round } from "../state.ts";
import { hasCriterion, isCheckable } from "../statements.ts";
import { isAlike } from "../text/words.ts";
import type { Understanding } from "../understanding.ts";
import { advisedQuestions, advisedResearch } from "./advised.ts";
import { bugTopics } from "./bugs.ts";
import { researchQuestion, unsureQuestion, untestableQuestion } from "./follow-ups.ts";
import { generalTopics } from "./general.ts";
import { riskTopics } from "./risks.ts";
import { isOpen, questionOn } from "./topic.ts";

interface Situation {
  known: Understanding;
  assessment: Assessment;
  advice: Advice | null;
  rounds: Round[];
}

const TOPICS = [...bugTopics, ...riskTopics, ...generalTopics];
/** A dimension this clear is not worth a person's time. */
const CLEAR_ENOUGH = 0.9;
/** Someone who is being asked anyway is also asked about this much risk. */
const RISK_WORTH_ASKING = 0.4;
const OUTSIDE_SERVICE = "The limits, errors and test mode of the outside service";
/** Limits make sense only once it is known what is wanted. */
const ORDER: Dimension[] = ["goal", "success", "risk", "constraints", "environment"];

function isRepeat({ topic, text }: Question, { answers }: Understanding): boolean {
  return answers.some(({ question }) => question.topic === topic || isAlike(question.text, text));
}

/** Each is asked once: a criterion that no test can check, and an answer that was only a guess. */
function followUps({ known, rounds, advice }: Situation): Question[] {
  const asked = rounds.flatMap(({ questions }) => questions);
  const given = known.answers.filter(({ stance, question }) => stance === "own" && question.topic !== "untestable");
  const untestable = known.statements
    .filter((each) => each.heading === "criteria" || given.some(({ words }) => words === each.text))
    .filter((each) => each.section === "criteria" && !isCheckable(each) && !/[:：?？]$/.test(each.text))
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

/** The fewest further questions that would pass the gate, the widest gap first, and a proof where none is stated. */
function questionsToPassGate(
  fresh: Question[],
  chosen: Question[],
  { known, assessment, advice }: Situation,
): Question[] {
  const { weights, threshold } = modes[known.mode];
  const { ambiguity, dimensions } = assessment.score;
  const gain = (dimension: Dimension): number => weights[dimension] * (1 - dimensions[dimension]) * CREDIT_OF_A_PICK;
  const hasProof = hasCriterion(known) || known.answers.some(({ question }) => question.dimension === "success");
  // However detailed a text is, one that hedges and states no criterion has not said what it wants.
  const needsProof = !hasProof && (ambiguity > threshold || (!advice && known.signals.doubt > 0));
  const covered = ORDER.filter((dimension) => chosen.some((each) => each.dimension === dimension));
  let left = covered.reduce((rest, dimension) => rest - gain(dimension), ambiguity);
  return ORDER.toSorted((first, second) => gain(second) - gain(first)).flatMap((dimension) => {
    const isNeeded =
      (left > threshold && dimensions[dimension] < CLEAR_ENOUGH) || (dimension === "success" && needsProof);
    const next = isNeeded && !covered.includes(dimension) && fresh.find((each) => each.dimension === dimension);
    if (next) left -= gain(dimension);
    return next || [];
  });
}

/** Everything worth asking now, the most pressing first. */
export function chooseQuestions(situation: Situation): Question[] {
  const { known, assessment, advice, rounds } = situation;
  const withRisks = { ...known, risks: assessment.risks };
  const byRules = TOPICS.filter((topic) => isOpen(topic, withRisks)).map((topic) => questionOn(topic, known.title));
  const advised = advisedQuestions(advice).filter((question) => !isRepeat(question, known));
  const worded = (question: Question): Question => advised.find(({ topic }) => topic === question.topic) ?? question;
  const fresh = byRules.filter((question) => !isRepeat(question, known)).map(worded);
  const isUnclear = assessment.score.ambiguity > modes[known.mode].threshold;
  const aboutRisks = fresh.filter(({ topic }) => assessment.risks.some((kind) => kind === topic));
  const report = [...advised, ...fresh].find(({ topic }) =>
    topic === "reproduction" ? isUnclear : topic === "evidence" && !advice,
  );
  const pressing = [
    ...(report ? [report] : []),
    ...assessment.blockers.map(worded),
    ...followUps(situation),
    ...(assessment.isTooRisky ? aboutRisks : []),
  ];
  const risky = isUnclear && assessment.score.risk >= RISK_WORTH_ASKING ? aboutRisks : [];
  // A model is told to ask only what decides the work, so no score overrules it.
  const rest = advised.length > 0 ? advised : [...questionsToPassGate(fresh, pressing, situation), ...risky];
  rest.sort((first, second) => ORDER.indexOf(first.dimension) - ORDER.indexOf(second.dimension));
  const chosen = [...new Set([...pressing, ...rest])];
  // Research is offered to someone who is being asked anyway, and only once.
  const wasOffered = rounds.some(({ questions }) => questions.some(({ topic }) => topic === "research"));
  if (wasOffered || (chosen.length === 0 && rounds.length !== 1)) return chosen;
  if (advice) return [...chosen, ...advisedResearch(advice)];
  return assessment.risks.includes("external") ? [...chosen, researchQuestion([OUTSIDE_SERVICE])] : chosen;
}
