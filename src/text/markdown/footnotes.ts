import type { Token } from "markdown-it";
import type { Part } from "./part.ts";
import type { Source } from "./source.ts";

const FOOTNOTE = /\[\^([^\s[\]]{1,100})\](:?)/g;

/** markdown-it knows no footnotes. GitHub shows one only if the text refers to it. */
export function unusedFootnotes(text: string, tokens: Token[], source: Source): Part[] {
  if (!text.includes("[^")) return [];
  const used = new Set([...text.matchAll(FOOTNOTE)].flatMap(([, label = "", colon]) => (colon ? [] : label)));
  return tokens.flatMap((token, index) => {
    if (tokens[index - 1]?.type !== "paragraph_open") return [];
    const { start, end } = source.placeOf(token);
    const notes = [...source.contentOf(token).matchAll(/^( *)\[\^([^\s[\]]{1,100})\]:/gm)];
    return notes.flatMap(({ 1: margin = "", 2: label = "", index: at }, position): Part[] => {
      const next = notes[position + 1];
      if (used.has(label)) return [];
      return [{ kind: "hidden", start: start + at + margin.length, end: next ? start + next.index - 1 : end }];
    });
  });
}
