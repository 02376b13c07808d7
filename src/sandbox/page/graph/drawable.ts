import { fenceInfoOf, forgivingBlocks } from "../../../text/markdown/forgiving.ts";
import { wrappable } from "../../wrappable.ts";

const MOST_CHARACTERS = 50_000;

/** Markdown in which the graphs that GitHub would not draw are plain code. */
export const withDrawableGraphs = wrappable((_world, text: string, place: "comment" | "check"): string => {
  const lines = text.split("\n");
  for (const { first, last } of forgivingBlocks(lines, ["fence"])) {
    const [opener = "", ...source] = lines.slice(first, last);
    const isDrawn = place === "comment" && source.join("\n").length < MOST_CHARACTERS;
    if (fenceInfoOf(opener) === "mermaid" && !isDrawn) lines[first] = opener.replace("mermaid", "text");
  }
  return lines.join("\n");
});
