import type { Env, StateInline } from "markdown-it";
import { htmlPartsOf } from "./html.ts";
import { parser } from "./parser.ts";
import { type Part, shifted } from "./part.ts";

export interface InlineContext {
  env: Env;
  /** The link definitions whose address has been written out. Once is enough, and bounds the output. */
  usedLabels: Set<string>;
  /** A text without a match is passed over. */
  worthReading: RegExp;
}

const { parseLinkDestination, parseLinkLabel } = parser.helpers;

function referencedAddress(label: string, { env, usedLabels }: InlineContext): string {
  const key = parser.utils.normalizeReference(label);
  if (usedLabels.has(key)) return "";
  usedLabels.add(key);
  return `(${env.references?.[key]?.href ?? ""})`;
}

/** What follows a link's text keeps its address, and loses its title or the label of its definition. */
function targetParts(src: string, label: string, start: number, end: number, context: InlineContext): Part[] {
  const target = src.slice(start, end);
  if (!target.startsWith("("))
    return [{ kind: "hidden", start, end, kept: referencedAddress(target.slice(1, -1) || label, context) }];
  const addressStart = target.length - target.slice(1).trimStart().length;
  const address = parseLinkDestination(target, addressStart, target.length);
  const titleStart = address.ok ? address.pos : addressStart;
  return target.slice(titleStart, -1).trim() ? [{ kind: "hidden", start: start + titleStart, end: end - 1 }] : [];
}

function linkParts(state: StateInline, start: number, end: number, context: InlineContext): Part[] {
  const isImage = state.src[start] === "!";
  const textStart = start + (isImage ? 2 : 1);
  const textEnd = parseLinkLabel(state, textStart - 1, false);
  const label = state.src.slice(textStart, textEnd);
  if (!isImage && label.trim() === "") return [{ kind: "hidden", start, end }];
  const inText: Part[] = isImage
    ? [{ kind: "hidden", start: textStart, end: textEnd }]
    : partsBetween(state, textStart, textEnd, context);
  return [...inText, ...targetParts(state.src, label, textEnd + 1, end, context)];
}

/** Unicode's invisible copy of ASCII, which can spell anything. */
const TAG_CHARACTER = /[\u{e0000}-\u{e01ef}]/u;
/** An address in angle brackets, which is shown. */
const AUTOLINK = /^<(?:[a-z][a-z\d+.-]{1,31}:[^\s<>]*|[^\s<>@]+@[^\s<>@]+)>$/i;

function partsOfToken(state: StateInline, start: number, end: number, context: InlineContext): Part[] {
  const source = state.src.slice(start, end);
  if (source.length === 1) return [];
  if (source.startsWith("`")) return /[^`]/.test(source) ? [{ kind: "span", start, end }] : [];
  if (source.startsWith("&#"))
    return TAG_CHARACTER.test(parser.utils.unescapeAll(source)) ? [{ kind: "hidden", start, end }] : [];
  if (/^!?\[/.test(source)) return linkParts(state, start, end, context);
  if (!source.startsWith("<") || (AUTOLINK.test(source) && !/^<[!?]/.test(source))) return [];
  const isDeclaration = /^<(\?|!(?!--))/.test(source);
  return isDeclaration ? [{ kind: "hidden", start, end }] : shifted(htmlPartsOf(source), start);
}

function partsBetween(state: StateInline, from: number, to: number, context: InlineContext): Part[] {
  const parts: Part[] = [];
  const outerEnd = state.posMax;
  state.posMax = to;
  for (let start = from; start < to; ) {
    state.pos = start;
    parser.inline.skipToken(state);
    const end = state.pos;
    for (const part of partsOfToken(state, start, end, context)) parts.push(part);
    start = end;
  }
  state.posMax = outerEnd;
  return parts;
}

/** The code spans, tags and hidden parts of a paragraph, heading or table cell. */
export function inlinePartsOf(text: string, context: InlineContext): Part[] {
  if (!context.worthReading.test(text)) return [];
  return partsBetween(new parser.inline.State(text, parser, context.env, []), 0, text.length, context);
}
