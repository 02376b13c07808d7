import type { File, Node } from "@babel/types";
import { childNodes, parseScript } from "./parse.ts";
import { isScript, type Language, languageOf } from "./roles.ts";

/** A comment with its markers, or the inside of a string without its quotes. */
export interface Span {
  kind: "comment" | "string";
  start: number;
  end: number;
}

interface Marker {
  kind: Span["kind"];
  open: RegExp;
  close: string;
  escapes?: boolean;
  oneLine?: boolean;
}

const comment = (open: RegExp, close = "\n"): Marker => ({ kind: "comment", open, close });
const long = (quote: string, escapes = true): Marker => ({
  kind: "string",
  open: RegExp(quote),
  close: quote,
  escapes,
});
const short = (quote: string): Marker => ({ ...long(quote), oneLine: true });

const BLOCK = comment(/\/\*/, "*/");
const SLASHES = [comment(/\/\//), BLOCK];
const QUOTES = [short('"'), short("'")];
const SCRIPT = [...SLASHES, ...QUOTES, long("`")];

/** Where two markers start at the same place, the earlier one wins. */
const MARKERS: Record<Language, Marker[]> = {
  javascript: SCRIPT,
  typescript: SCRIPT,
  python: [comment(/#/), long('"""'), long("'''"), ...QUOTES],
  go: [...SLASHES, ...QUOTES, long("`", false)],
  rust: [
    ...SLASHES,
    { kind: "string", open: /r#"/, close: '"#' },
    { kind: "string", open: /\br"/, close: '"' },
    long('"'),
    // A lifetime starts with the same quote as a character.
    { ...short("'"), open: /'(?=\\|[^']')/ },
  ],
  java: [...SLASHES, long('"""'), ...QUOTES],
  "c-like": [...SLASHES, long('"""'), ...QUOTES],
  php: [...SLASHES, comment(/#(?!\[)/), long('"'), long("'")],
  ruby: [comment(/#/), comment(/^=begin/, "\n=end"), ...QUOTES],
  elixir: [comment(/#/), comment(/@(?:module)?doc """/, '"""'), long('"""'), ...QUOTES],
  shell: [comment(/(?<!\S)#/), short('"'), { ...short("'"), escapes: false }],
  css: [BLOCK, ...QUOTES],
  sql: [comment(/--/), BLOCK, long("'", false)],
  markup: [comment(/<!--/, "-->"), comment(/(?<!\S)\/\//), comment(/(?<!\S)\/\*/, "*/")],
  text: [],
};

function closeOf(text: string, from: number, { close, escapes, oneLine }: Marker): number {
  for (let at = from; at < text.length; at++) {
    if (text.startsWith(close, at) || (oneLine && text[at] === "\n")) return at;
    if (escapes && text[at] === "\\") at++;
  }
  return text.length;
}

/** A Python string that is a statement of its own documents the code and is no part of it. */
function isDocstring(text: string, lead: string, end: number): boolean {
  return /(^|\n)[ \t]{0,80}[rRuU]?$/.test(lead) && /^[ \t]*(#|\r?\n|$)/.test(text.slice(end, end + 80));
}

function scan(language: Language, text: string): Span[] {
  const markers = MARKERS[language];
  if (markers.length === 0) return [];
  const opening = new RegExp(`${markers.map(({ open }) => `(${open.source})`).join("|")}|[()[\\]{}]`, "gm");
  const spans: Span[] = [];
  let depth = 0;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const marker = markers[match.slice(1).findIndex((group) => group !== undefined)];
    if (!marker) {
      depth += "([{".includes(match[0]) ? 1 : -1;
      continue;
    }
    const inside = opening.lastIndex;
    const close = closeOf(text, inside, marker);
    const end = text.startsWith(marker.close, close) && marker.close !== "\n" ? close + marker.close.length : close;
    const lead = text.slice(Math.max(0, match.index - 90), match.index);
    if (marker.kind === "comment") spans.push({ kind: "comment", start: match.index, end });
    else if (language === "python" && depth === 0 && !/\\\r?\n[ \t]*$/.test(lead) && isDocstring(text, lead, end)) {
      spans.push({ kind: "comment", start: match.index - (/[ru]$/i.test(lead) ? 1 : 0), end });
    } else spans.push({ kind: "string", start: inside, end: close });
    opening.lastIndex = end;
  }
  return spans;
}

/** How many characters of each kind of literal are its quotes. */
const QUOTED: Partial<Record<Node["type"], number>> = {
  StringLiteral: 1,
  DirectiveLiteral: 1,
  RegExpLiteral: 1,
  TemplateElement: 0,
  JSXText: 0,
};

function scriptSpans(file: File): Span[] {
  const spans = (file.comments ?? []).map(({ start = 0, end = 0 }): Span => ({ kind: "comment", start, end }));
  const pending: Node[] = [file.program];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const quote = QUOTED[node.type];
    if (quote === undefined) for (const child of childNodes(node)) pending.push(child);
    else spans.push({ kind: "string", start: (node.start ?? 0) + quote, end: (node.end ?? 0) - quote });
  }
  return spans.sort((first, second) => first.start - second.start);
}

/** The comments and strings of a file, in order. */
export function spansOf(path: string, text: string): Span[] {
  const parsed = isScript(path) ? parseScript(path, text) : null;
  return parsed ? scriptSpans(parsed) : scan(languageOf(path), text);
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
