import { oneLine } from "../../text/clean.ts";
import { code } from "../../text/escape.ts";
import { indentOf, type Line } from "../../text/lines.ts";
import { type Part, replaceParts, shifted } from "../../text/markdown/part.ts";
import { partsOf } from "../../text/markdown/read.ts";
import { replaceSpans } from "../../text/markdown/spans.ts";
import { clip } from "../../text/visible-text.ts";

const TITLE_LENGTH = 120;

/** Paths, commands and ids are looked for in the start of a line only, which bounds the work on any input. */
export const LINE_LENGTH = 4000;

/** GitHub would hide `<Badge late />` in a sentence, and what it hides is kept from the agent too. */
function withComponentsAsCode(line: string): string {
  if (!/<[A-Z]/.test(line)) return line;
  const isComponent = ({ kind, start, end }: Part): boolean =>
    kind === "html" && /^<[A-Z][a-z][\w.]* \w/.test(line.slice(start, end));
  const margin = /^ */.exec(line)?.[0] ?? "";
  const components = shifted(partsOf(line.slice(margin.length)), margin.length).filter(isComponent);
  return replaceParts(line, components, (_, source) => code(source));
}

/** GitHub would end a table's cell at a pipe in a code span, and hide the cells that are then too many. */
function withWholeCells(line: string): string {
  if (!line.trimStart().startsWith("|")) return line;
  return replaceSpans(line, ({ source }) => source.replace(/(?<!\\)\|/g, "\\|"));
}

/** Some lines as Markdown, without comments, shared indentation, rules at the edges and runs of blank lines. */
export function textOf(lines: Line[]): string {
  const shown = lines.filter(({ kind }) => kind !== "comment");
  const isContent = ({ text }: Line): boolean => !/^[-*_\s]*$/.test(text);
  const inner = shown.slice(Math.max(0, shown.findIndex(isContent)), shown.findLastIndex(isContent) + 1);
  const margin = inner.reduce((least, { text }) => (text.trim() ? Math.min(least, indentOf(text)) : least), 80);
  const marginPattern = new RegExp(`^ {0,${margin}}`);
  return inner
    .filter(({ kind, text }, index) => kind !== "text" || text.trim() || inner[index - 1]?.text.trim())
    .map(({ kind, text, heading }) =>
      // A heading would compete with those of the document that the text goes into.
      heading
        ? `**${heading.title.replaceAll("**", "")}**`
        : (kind === "text" ? withWholeCells(withComponentsAsCode(text.trimEnd())) : text).replace(marginPattern, ""),
    )
    .join("\n");
}

/** One short line, without emphasis. */
export function titleOf(text: string): string {
  return clip(oneLine(text.slice(0, LINE_LENGTH).replace(/\*\*(?![/*])|~~/g, "")), TITLE_LENGTH);
}

export interface Block {
  head: Line;
  title: string;
  /** Up to the next heading of the same or a higher level. */
  lines: Line[];
}

/** The outermost headings that pass a test, each with what stands under it. */
export function blocksOf(lines: Line[], isWanted: (title: string, level: number) => boolean): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  for (const line of lines) {
    if (line.heading && line.heading.level <= (open?.head.heading?.level ?? 6)) {
      const title = titleOf(line.heading.title);
      open = isWanted(title, line.heading.level) ? { head: line, title, lines: [] } : undefined;
      if (open) blocks.push(open);
    } else open?.lines.push(line);
  }
  return blocks;
}

export function withHeadings(blocks: Block[]): Line[] {
  return blocks.flatMap(({ head, lines }) => [head, ...lines]);
}

/** The lines that stand outside some blocks. */
export function outside(lines: Line[], blocks: Block[]): Line[] {
  const inside = new Set(withHeadings(blocks));
  return lines.filter((line) => !inside.has(line));
}

/** A heading's words in lower case, without numbering, emoji and remarks in brackets. */
export function headingName(title: string): string {
  return title
    .toLowerCase()
    .replace(/\([^()]*\)/g, "")
    .replace(/[^\p{L}]+/gu, " ")
    .trim();
}

/** The outermost blocks whose `headingName` matches. */
export function blocksNamed(lines: Line[], name: RegExp): Block[] {
  return blocksOf(lines, (title) => name.test(headingName(title)));
}

export function hasHeading(lines: Line[], name: RegExp): boolean {
  return lines.some(({ heading }) => heading && name.test(headingName(titleOf(heading.title))));
}

const LABEL =
  /^\s{0,40}(?:- )?(?:\*\*|__|[*_])?(\p{L}[\p{L}\d /-]{0,30}?)(?:\*\*|__|[*_])? ?[:：](?:\*\*|__|[*_](?= ))?/u;

/** `**Files:** a`, `- Files: a` and `_Files: a_` all give `files` and `a`. */
export function labelOf({ kind, text }: Line): { name: string; value: string } | null {
  const found = kind === "text" ? LABEL.exec(text) : null;
  if (!found?.[1]) return null;
  const value = text.slice(found[0].length).trim();
  return { name: found[1].toLowerCase(), value: /^\s*(- )?_/.test(text) ? value.replace(/_$/, "") : value };
}

function isListItem({ text }: Line): boolean {
  return /^\s*- /.test(text);
}

/** A field ends at a heading, at text that is indented less, and at the next list item or label of its own kind. */
function endsField(opener: Line, line: Line): boolean {
  if (line.heading) return true;
  if (line.kind !== "text" || !line.text.trim()) return false;
  const deeper = indentOf(line.text) - indentOf(opener.text);
  if (deeper !== 0) return deeper < 0;
  return isListItem(opener) ? isListItem(line) : labelOf(line) !== null && !isListItem(line);
}

/** The lines of the fields whose label matches: the rest of the label's line, and what continues it. */
export function fieldOf(lines: Line[], name: RegExp): Line[] {
  const found: Line[] = [];
  let opener: Line | null = null;
  for (const line of lines) {
    const label = labelOf(line);
    if (label && name.test(label.name)) {
      opener = line;
      found.push({ ...line, text: label.value });
    } else if (opener && !endsField(opener, line)) found.push(line);
    else opener = null;
  }
  return found;
}
