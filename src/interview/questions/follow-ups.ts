import { clip } from "../../text/visible-text.ts";
import type { Conflict } from "../contradictions.ts";
import { dimensionName, type Phrases } from "../phrases.ts";
import type { Answer } from "../replies/answers.ts";
import type { Dimension, Question } from "../state.ts";
import { HEDGE } from "../text/cues.ts";
import { countWords } from "../text/words.ts";
import { questionOn } from "./topic.ts";

const QUOTED_LENGTH = 300;
const MOST_RESEARCH = 3;
const NO_GUESS = /^(?:i['’]?m|i am|hmm+|really|it)\W*$|^(?:what|which|how|why|who|can you|could you|[a-f] or [a-f])\b/i;

export function conflictQuestion([first, second]: Conflict): Question {
  return {
    topic: "conflict",
    dimension: "constraints",
    label: "Conflict",
    text: `These two seem to conflict: “${first}” and “${second}” Which one holds?`,
    place: "constraints",
    options: [first, second, "Both hold: they are about different cases."],
    recommended: 1,
    about: [first, second],
  };
}

export function untestableQuestion(criterion: string): Question {
  const quoted = `“${clip(criterion, QUOTED_LENGTH)}”`;
  return {
    topic: "untestable",
    dimension: "success",
    label: "A criterion that can be checked",
    text: `A test cannot tell whether ${quoted} is met. What would you measure or look at? Give a number, or an input and its result.`,
    place: "criteria",
    options: [`A person tries the result and confirms ${quoted} before the merge.`],
    recommended: 0,
    about: [clip(criterion, QUOTED_LENGTH)],
  };
}

/** Offers the person's own guess beside the options, so that one letter settles it. */
export function unsureQuestion({ question, words }: Answer): Question {
  const guess = words
    .replace(new RegExp(HEDGE, "gi"), "")
    .replace(/^[\s,.]+|[?？]/g, "")
    .trim();
  const left = question.options.filter((option) => words !== `not “${option}”`);
  const isNarrowed = left.length < question.options.length;
  const hasGuess = countWords(guess) >= 1 && !NO_GUESS.test(guess) && !isNarrowed;
  const own = hasGuess ? [`As you suggested: ${clip(guess, QUOTED_LENGTH)}`] : [];
  return {
    ...question,
    topic: `unsure:${question.topic}`,
    text: `${isNarrowed ? "You ruled one out here" : "You were not sure about this one"} (${question.label.toLowerCase()}). Which comes closest? “I don't know” is fine too: I then note an assumption.`,
    options: [...own, ...left],
    recommended: hasGuess || isNarrowed ? 0 : question.recommended,
  };
}

/** For a dimension that is still unclear when every question about it has been asked. */
export function moreAbout(dimension: Dimension, phrases: Phrases): Question {
  const name = dimensionName(dimension, phrases);
  const text = `${phrases.unclear}: ${name}`;
  return questionOn({ topic: `more:${dimension}`, dimension, label: `On ${name}`, text, options: [] });
}

export function researchQuestion(topics: string[]): Question {
  const about = topics.slice(0, MOST_RESEARCH).map((topic) => clip(topic, QUOTED_LENGTH));
  return {
    topic: "research",
    dimension: "risk",
    label: "Research",
    text: `Shall I research ${about.map((topic) => `“${topic}”`).join(" and ")} before planning? Each topic is a paid, read-only job.`,
    place: "preferences",
    options: ["Yes, research it before planning.", "No research is needed."],
    recommended: 0,
    about,
  };
}
