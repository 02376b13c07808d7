import type { World } from "../../world.ts";

const MOST_CHARACTERS = 50_000;

/** Markdown in which the graphs that GitHub would not draw are plain code. */
export function withDrawableGraphs({ settings }: World, text: string, place: "comment" | "check"): string {
  return text.replace(/^```mermaid\n([^`]*)/gm, (block, source: string) => {
    const isTooLarge = settings.graphsAreCapped && source.length > MOST_CHARACTERS;
    const isDrawnHere = place === "comment" || settings.checksDrawGraphs;
    return isDrawnHere && !isTooLarge ? block : `\`\`\`text\n${source}`;
  });
}
