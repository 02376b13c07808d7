import { clip } from "../../text/visible-text.ts";
import type { Advice } from "../advice-schema.ts";
import { PLACE_OF, type Question } from "../state.ts";
import { conflictQuestion, researchQuestion } from "./follow-ups.ts";

const MOST_QUESTIONS = 8;
const MOST_OPTIONS = 4;
const TEXT_LENGTH = 500;
const OPTION_LENGTH = 300;
/** Code gives these topics their meaning, so a model's question may not take one. */
const RESERVED = /^(?:conflict|research|untestable|(?:unsure|more):.*)$/;

/** A model's questions, cut to size. One with no text, or the text or topic of an earlier one, is dropped. */
export function advisedQuestions(advice: Advice | null): Question[] {
  const usable = advice?.questions.filter(({ text }) => text.trim() !== "") ?? [];
  const questions = usable.slice(0, MOST_QUESTIONS).map(({ topic, dimension, text, options, recommended }) => {
    const name = clip(topic.trim().toLowerCase() || text, 40);
    const kept = options.filter((option) => option.trim() !== "").slice(0, MOST_OPTIONS);
    return {
      topic: RESERVED.test(name) ? `${name.replace(":", " ")} question` : name,
      dimension,
      label: clip(text, 120),
      text: clip(text, TEXT_LENGTH),
      place: name === "reproduction" ? "intent" : PLACE_OF[dimension],
      options: kept.map((option) => clip(option, OPTION_LENGTH)),
      recommended: Math.max(0, kept.indexOf(options[recommended] ?? "")),
      about: [],
    };
  });
  return questions.filter(
    (question) => question === questions.find(({ topic, text }) => topic === question.topic || text === question.text),
  );
}

export function advisedConflicts(advice: Advice | null): Question[] {
  const usable = advice?.contradictions.filter(({ first, second }) => first.trim() && second.trim()) ?? [];
  return usable.slice(0, MOST_QUESTIONS).map(({ first, second, question, both }) => {
    const base = conflictQuestion([clip(first, OPTION_LENGTH), clip(second, OPTION_LENGTH)]);
    const options = both.trim() ? [...base.about, clip(both, OPTION_LENGTH)] : base.options;
    return { ...base, text: clip(question.trim(), TEXT_LENGTH) || base.text, options };
  });
}

export function advisedResearch({ research: { topics, question, yes, no } }: Advice): Question[] {
  const named = topics.filter((topic) => topic.trim() !== "");
  if (named.length === 0) return [];
  const base = researchQuestion(named);
  if ([question, yes, no].some((text) => text.trim() === "")) return [base];
  const text = `${clip(question, TEXT_LENGTH)} ${base.about.map((topic) => `“${topic}”`).join("; ")}`;
  return [{ ...base, text, options: [yes, no].map((option) => clip(option, OPTION_LENGTH)) }];
}
