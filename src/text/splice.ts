import { LINE_BREAK } from "./clean.ts";

/** Replaces `count` lines from line `from` on. With a count of 0 it inserts before that line. */
export interface Splice {
  from: number;
  count: number;
  lines: string[];
}

/** Applies edits that do not overlap. Every other line, and the file's kind of line ending, stay as they are. */
export function spliceLines(text: string, edits: Splice[]): string {
  let lines = text.split(LINE_BREAK);
  for (const { from, count, lines: added } of edits.toSorted((first, second) => first.from - second.from).reverse()) {
    lines = lines.slice(0, from - 1).concat(added, lines.slice(from - 1 + count));
  }
  return lines.join(LINE_BREAK.exec(text)?.[0] ?? "\n");
}
