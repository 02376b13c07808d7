import { wrappable } from "../../wrappable.ts";

const MOST_CHARACTERS = 50_000;

/** Markdown in which the graphs that GitHub would not draw are plain code. */
export const withDrawableGraphs = wrappable((_world, text: string, place: "comment" | "check"): string =>
  text.replace(/^```mermaid\n([^`]*)/gm, (block, source: string) => {
    const isDrawn = place === "comment" && source.length <= MOST_CHARACTERS;
    return isDrawn ? block : `\`\`\`text\n${source}`;
  }),
);
