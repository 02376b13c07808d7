import { subjectTopics } from "../questions/subjects.ts";
import type { Dimension, Question } from "../state.ts";
import * as cues from "../text/cues.ts";
import { shareIn, stems } from "../text/words.ts";
import { withoutFiller } from "./stance.ts";

/** The wording by which prose shows that it speaks to a question of each dimension. */
const MARKS: Record<Dimension, RegExp[]> = {
  goal: [cues.WANTED, cues.WISH, cues.CHANGE, cues.RESULT],
  success: [cues.WANTED, cues.RESULT],
  constraints: [cues.LIMIT, cues.EXCLUDED],
  risk: [/\b(?:only|never|retry|retries|fail\w*|admin\w*|private)\b/i],
  environment: [cues.TEST_SETUP, cues.PLATFORM],
};
const REPORT_MARKS = [cues.ACTION, cues.BROKEN, cues.TRACE, cues.PLATFORM, /[`"“]|error/i];

function answeredBy({ topic }: Question): RegExp | undefined {
  return subjectTopics.find((each) => each.topic === topic.replace("unsure:", ""))?.answeredBy;
}

/** The open question whose wording a text shares most, if it shares much with any, or whose subject it names. */
export function closest(text: string, open: Question[]): Question | undefined {
  const words = stems(text);
  const fit = ({ text: asked, options }: Question): number => shareIn(words, stems([asked, ...options].join(" ")));
  return (
    open.find((question) => answeredBy(question)?.test(text)) ??
    open.find((question) => fit(question) >= 0.5 && open.every((other) => fit(other) <= fit(question)))
  );
}

/** The open questions that a text gives some sign of answering, the likeliest first. */
export function spokenTo(text: string, open: Question[]): Question[] {
  const best = closest(text, open);
  const marked = open.filter((question) => {
    const marks = question.place === "intent" ? REPORT_MARKS : MARKS[question.dimension];
    return question !== best && !answeredBy(question) && marks.some((mark) => mark.test(text));
  });
  return best ? [best, ...marked] : marked;
}

/** "JSON please" picks the one option that names JSON. Other single words are too often part of a different answer. */
export function namedOption(text: string, { options }: Question): { picks: number[]; rest: string } | null {
  const word = withoutFiller(text).replace(/[\s,.!]/g, "");
  const naming = options.filter((option) => option.match(/\b[A-Z]{3,}\b/g)?.includes(word.toUpperCase()));
  return naming.length === 1 ? { picks: [options.indexOf(naming[0] ?? "")], rest: "" } : null;
}
