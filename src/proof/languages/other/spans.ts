import type { LanguageName } from "../../source/roles.ts";
import type { Span } from "../language.ts";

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

/** The parsed languages are here for files that are too large or too broken to parse. Where two markers start at the same place, the earlier one wins. */
const MARKERS: Record<LanguageName, Marker[]> = {
  javascript: SCRIPT,
  typescript: SCRIPT,
  python: [comment(/#/), long('"""'), long("'''"), ...QUOTES],
  go: [...SLASHES, ...QUOTES, long("`", false)],
  rust: [...SLASHES, long('"')],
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

export function scannedSpans(language: LanguageName, text: string): Span[] {
  const markers = MARKERS[language];
  if (markers.length === 0) return [];
  const opening = new RegExp(markers.map(({ open }) => `(${open.source})`).join("|"), "gm");
  const spans: Span[] = [];
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const marker = markers[match.slice(1).findIndex((group) => group !== undefined)];
    if (!marker) continue;
    const inside = opening.lastIndex;
    const close = closeOf(text, inside, marker);
    const end = text.startsWith(marker.close, close) && marker.close !== "\n" ? close + marker.close.length : close;
    spans.push(
      marker.kind === "comment"
        ? { kind: "comment", start: match.index, end }
        : { kind: "string", start: inside, end: close },
    );
    opening.lastIndex = end;
  }
  return spans;
}
