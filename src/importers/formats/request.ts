import { type Format, newCriteria, warningIn } from "../outline.ts";
import { newBrief } from "../spec/sections.ts";
import { textOf } from "../text/markdown.ts";
import { bodyOf, metaText, placeIn } from "../text/source.ts";

/** Fewer letters than this say nothing that could be planned. */
const FEWEST_LETTERS = 25;

/** For Markdown that no reader is sure of. Nothing is guessed from it: the planner reads it whole. */
export const request: Format = {
  name: "request",
  holds: "plan",
  recognises: (source) =>
    /\.(md|markdown|mdx|txt)$/i.test(source.path) &&
    textOf(bodyOf(source)).replace(/\P{L}/gu, "").length >= FEWEST_LETTERS,
  read({ sources: [source] }) {
    const text = textOf(bodyOf(source));
    const brief = newBrief({
      title: source.title || metaText(source, "name") || metaText(source, "title"),
      criteria: newCriteria([`What \`${source.path}\` asks for is done, and tests show that it works.`]),
      sections: { intent: text, goal: `Carry out the plan in \`${source.path}\`, which stands under Intent.` },
    });
    const message =
      "No steps could be read from this with certainty, so all of it is the request, and the planner makes the tasks from it.";
    return {
      request: text,
      spec: { brief, criteria: [{ source: placeIn(source), labels: [] }] },
      findings: [warningIn(placeIn(source), "read-as-request", message)],
    };
  },
};
