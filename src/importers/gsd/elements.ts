import { paragraphs } from "../../text/layout.ts";
import { infoOf, type Line } from "../../text/lines.ts";
import { maskSpans } from "../../text/markdown/spans.ts";
import { wordSet } from "../../text/words.ts";
import { textOf } from "../text/markdown.ts";
import { scanLeniently } from "../text/source.ts";

/** Any other tag is the author's own text, such as pasted JSX. */
const TAGS = wordSet(`objective execution_context context interfaces tasks task feature verification success_criteria
  output threat_model must_haves name n title description files action verify automated manual human-check done behavior implementation
  read_first acceptance_criteria what-built how-to-verify resume-signal decision options option pros cons instructions`);
/** Captures the slash of a closing tag, the name, the attributes, and the slash of a tag that closes itself. */
const TAG =
  /<(\/?)([a-z][\w-]{0,30})((?:\s{1,40}[\w-]{1,30}(?: ?= ?(?:"[^"\n]{0,500}"|'[^'\n]{0,500}'|“[^”\n]{0,500}”|[\w:-]{1,60}))?){0,12})\s{0,40}(\/?)>/gi;
const DEEPEST = 8;

export interface Element {
  name: string;
  line: number;
  attributes: Map<string, string>;
  isClosed: boolean;
  content: (Element | { text: string; line: number })[];
}

function attributesOf(text: string): Map<string, string> {
  const pairs = text.matchAll(/([\w-]{1,30}) ?= ?(?:"([^"]*)"|'([^']*)'|“([^”]*)”|([\w:-]+))/g);
  return new Map([...pairs].map(([, key = "", ...values]) => [key.toLowerCase(), values.find(Boolean) ?? ""]));
}

const END_OF_FIELD = /(?=<\/(?:name|files|action|verify|automated|done)>)/;

/** A line with code and comments blanked out, at the same length. */
function maskLine({ kind, text, shownAs }: Line): string {
  if (kind !== "text" || shownAs === "code") return "\0".repeat(text.length);
  const shown = shownAs === "nothing" ? text.replace(/^.*?(-->|$)/s, (hidden) => "\0".repeat(hidden.length)) : text;
  // A command in backticks may hold anything, but a lone backtick must not hide the tag that ends its field.
  return shown
    .split(END_OF_FIELD)
    .map((piece) => maskSpans(piece, "\0"))
    .join("");
}

/** An opening tag counts at the start of a line or list item, or straight after another tag. */
function startsLine(mask: string, index: number): boolean {
  return /(^|[\n>])[ \t]*(- |\d{1,3}\. )?$/.test(mask.slice(Math.max(0, index - 80), index));
}

function mayOpen(name: string, open: Element[]): boolean {
  if (name === "task") return true;
  return TAGS.has(name) && open.length <= DEEPEST && (name !== "option" || open.at(-1)?.name === "options");
}

/** GSD's tags only look like XML, and most real plans would not pass a parser. This reads the known tags and no others. */
function parseElements(lines: Line[]): Element {
  const text = lines.map((line) => (line.kind === "comment" ? " ".repeat(line.text.length) : line.text)).join("\n");
  const mask = lines.map(maskLine).join("\n");
  const root: Element = { name: "", line: 1, attributes: new Map(), isClosed: true, content: [] };
  const open = [root];
  let at = 0;
  let line = 1;
  const moveTo = (offset: number, isText: boolean): void => {
    const passed = text.slice(at, offset);
    if (isText) open.at(-1)?.content.push({ text: passed, line });
    at = offset;
    line += passed.split("\n").length - 1;
  };
  const depthOf = (name: string): number => open.findLastIndex((element) => element.name === name);
  for (const { 0: tag, 1: slash, 2: written = "", 4: selfClosing, index } of mask.matchAll(TAG)) {
    const name = written.toLowerCase();
    if (slash ? depthOf(name) < 0 : !mayOpen(name, open) || !startsLine(mask, index)) continue;
    moveTo(index, true);
    if (slash) {
      const [closed] = open.splice(depthOf(name));
      if (closed) closed.isClosed = true;
    } else {
      // Tasks do not nest, so a new one ends whatever was left open.
      if (name === "task") open.splice(Math.max(0, depthOf("tasks")) + 1);
      const attributes = attributesOf(text.slice(index, index + tag.length));
      const element: Element = { name, line, attributes, isClosed: Boolean(selfClosing), content: [] };
      open.at(-1)?.content.push(element);
      if (!selfClosing) open.push(element);
    }
    moveTo(index + tag.length, false);
  }
  moveTo(text.length, true);
  return root;
}

/** Some plans put all their tasks in `xml` code blocks. Those count only where no task stands outside one. */
export function parsePlan(lines: Line[]): Element {
  const root = parseElements(lines);
  if (findAll(root, "task").length > 0 || findAll(root, "feature").length > 0) return root;
  let isXml = false;
  const unfenced = lines.map((line): Line => {
    if (line.kind === "fence-open") isXml = infoOf(line)?.toLowerCase() === "xml";
    return isXml && line.kind !== "comment" && line.kind !== "text"
      ? { ...line, kind: "text", text: line.kind === "code" ? line.text : "" }
      : line;
  });
  const inner = parseElements(unfenced);
  return findAll(inner, "task").length > 0 ? inner : root;
}

/** The elements of some name inside one, at any depth. */
export function findAll({ content }: Element, name: string): Element[] {
  return content.flatMap((part) => ("name" in part ? (part.name === name ? part : findAll(part, name)) : []));
}

export function childOf({ content }: Element, ...names: string[]): Element | undefined {
  return content.find((part): part is Element => "name" in part && names.includes(part.name));
}

/** Entities are decoded only where the author wrote no raw `&&` or `<`, and so was escaping. */
export function unescaped(text: string): string {
  const inner = text.replace(/<!\[CDATA\[|\]\]>/g, "");
  if (inner !== text || /&&|</.test(text)) return inner;
  const characters: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
  return text.replace(/&(amp|lt|gt|quot|apos);/g, (_, name: string) => characters[name] ?? "");
}

/** An element's own text, without its children. */
export function ownLines(element: Element | undefined): Line[] {
  return (element?.content ?? []).flatMap((part) => ("text" in part ? linesIn(part) : []));
}

function linesIn({ text, line }: { text: string; line: number }): Line[] {
  // The tags that end some plans close nothing.
  return scanLeniently(unescaped(text.replace(/^<\/(content|invoke|output)>$/gm, "")).split("\n"), line).lines;
}

/** An element as Markdown, where each child's tag has become a bold label. */
export function markdownOf({ content }: Element, leftOut: string[] = []): string {
  const parts = content.map((part) => {
    if ("text" in part) return textOf(linesIn(part));
    const inner = leftOut.includes(part.name) ? "" : markdownOf(part);
    const label = [
      part.name.replace(/[-_]/g, " ").replace(/^./, (letter) => letter.toUpperCase()),
      part.attributes.get("id"),
    ];
    return inner && `**${label.filter(Boolean).join(" ")}:**${/\n|^[-@]/.test(inner) ? "\n\n" : " "}${inner}`;
  });
  return paragraphs(...parts);
}
