import { languageOf } from "../source/roles.ts";
import type { Span } from "./language.ts";
import { scannedSpans } from "./other/spans.ts";
import { sourceOf } from "./table.ts";

/** The comments and strings of a file, in order. */
export function spansOf(path: string, text: string): Span[] {
  return sourceOf(path, text)?.spans ?? scannedSpans(languageOf(path), text);
}

/** Turns the spans into spaces, so that offsets and line numbers stay as they are. */
function blankOut(text: string, spans: Span[]): string {
  let [result, position] = ["", 0];
  for (const { start, end } of spans) {
    if (start < position) continue;
    result += text.slice(position, start) + text.slice(start, end).replace(/[^\r\n]/g, " ");
    position = end;
  }
  return result + text.slice(position);
}

/** The text with comments and docstrings turned into spaces. Documents and data are returned whole. */
export function withoutComments(path: string, text: string): string {
  const comments = spansOf(path, text).filter(({ kind }) => kind === "comment");
  return blankOut(text, comments);
}

/** Like `withoutComments`, and the insides of strings become spaces too. */
export function bareCode(path: string, text: string): string {
  return blankOut(text, spansOf(path, text));
}

export interface Views {
  /** Without comments. */
  code: string;
  /** Without comments and strings. */
  bare: string;
  strings: Span[];
}

/** Both views of a file at once, from one reading. */
export function viewsOf(path: string, text: string): Views {
  const spans = spansOf(path, text);
  const comments = spans.filter(({ kind }) => kind === "comment");
  const strings = spans.filter(({ kind }) => kind === "string");
  return { code: blankOut(text, comments), bare: blankOut(text, spans), strings };
}
