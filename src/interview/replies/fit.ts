import { generalTopics } from "../questions/general.ts";
import type { Question } from "../state.ts";
import { ACTION, BROKEN, PLATFORM } from "../text/cues.ts";
import { shareIn, stems } from "../text/words.ts";
import { statesSomething } from "./asides.ts";

function answeredBy({ topic }: Question): RegExp | undefined {
  return generalTopics.find((each) => each.topic === topic.replace("unsure:", ""))?.answeredBy;
}

/** The open question whose subject a text names, or whose wording it shares most, if it shares much with any. */
export function closest(text: string, open: Question[]): Question | undefined {
  const words = stems(text);
  const fit = ({ text: asked, options }: Question): number => shareIn(words, stems([asked, ...options].join(" ")));
  return (
    open.find((question) => answeredBy(question)?.test(text)) ??
    open.find((question) => fit(question) >= 0.5 && open.every((other) => fit(other) <= fit(question)))
  );
}

/** The question that prose goes to. Without a closer one, it is the first that a requirement or a report can answer. */
export function spokenTo(text: string, open: Question[]): Question | undefined {
  const isReport = [ACTION, BROKEN, PLATFORM, /error/i].some((mark) => mark.test(text));
  const takesProse = (question: Question): boolean =>
    !answeredBy(question) && (statesSomething(text) || (question.place === "intent" && isReport));
  return closest(text, open) ?? open.find(takesProse);
}
