import { oneLine } from "../../documents/text/clean.ts";
import { indentOf, type Line } from "../../documents/text/lines.ts";
import { clip } from "../../documents/visible-text.ts";

const TITLE_LENGTH = 120;

/** Paths, commands and ids are looked for in the start of a line only, which bounds the work on any input. */
export const LINE_LENGTH = 4000;

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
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
        : (kind === "text" ? text.trimEnd() : text).replace(marginPattern, ""),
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

/** The lines that stand outside some blocks. */
export function outside(lines: Line[], blocks: Block[]): Line[] {
  const inside = new Set(blocks.flatMap((block) => [block.head, ...block.lines]));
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

/** The lines of the fields whose label matches: the rest of the label's line, and what continues it. */
export function fieldOf(lines: Line[], name: RegExp): Line[] {
  const found: Line[] = [];
  let open: { indent: number; isItem: boolean } | null = null;
  for (const line of lines) {
    const label = labelOf(line);
    const [indent, isItem] = [indentOf(line.text), /^\s*- /.test(line.text)];
    const isSibling =
      open && line.kind === "text" && indent <= open.indent && (open.isItem ? isItem : label && !isItem);
    if (isSibling || line.heading || (open && line.kind === "text" && line.text.trim() && indent < open.indent))
      open = null;
    if (label && name.test(label.name)) {
      open = { indent, isItem };
      found.push({ ...line, text: label.value });
    } else if (open) found.push(line);
  }
  return found;
}
