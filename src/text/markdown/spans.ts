import { codeSpanRule, parser } from "./parser.ts";

/** A code span, or the text between two. */
export interface Piece {
  isCode: boolean;
  /** As it was written. */
  source: string;
  /** Without a span's backticks. */
  content: string;
  start: number;
}

/** Cuts a line or a paragraph at its code spans. The pieces alternate, and the first and last are text. */
export function splitAtSpans(text: string): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  const addText = (to: number): void => {
    const source = text.slice(from, to);
    pieces.push({ isCode: false, source, content: source, start: from });
  };
  const state = text.includes("`") ? new parser.inline.State(text, parser, {}, []) : null;
  const escapeOrMarks = /\\[\\`]|`+/g;
  for (let found = escapeOrMarks.exec(text); state && found; found = escapeOrMarks.exec(text)) {
    const { 0: marks, index: start } = found;
    state.pos = start;
    if (!codeSpanRule(state, true) || state.pos === start + marks.length) continue;
    addText(start);
    const source = text.slice(start, state.pos);
    pieces.push({ isCode: true, source, content: source.slice(marks.length, -marks.length), start });
    from = escapeOrMarks.lastIndex = state.pos;
  }
  addText(text.length);
  return pieces;
}

export function spansIn(text: string): Piece[] {
  return splitAtSpans(text).filter(({ isCode }) => isCode);
}

export function replaceSpans(text: string, replace: (span: Piece) => string): string {
  return splitAtSpans(text)
    .map((piece) => (piece.isCode ? replace(piece) : piece.source))
    .join("");
}

/** The text at the same length, with each span filled with one character. */
export function maskSpans(text: string, filler: string): string {
  return replaceSpans(text, ({ source }) => filler.repeat(source.length));
}
