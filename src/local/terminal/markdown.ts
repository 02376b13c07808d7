import { stripVTControlCharacters } from "node:util";
import type { Token } from "markdown-it";
import { htmlPartsOf } from "../../text/markdown/html.ts";
import { parser } from "../../text/markdown/parser.ts";
import { replaceParts } from "../../text/markdown/part.ts";

export interface Style {
  colour: boolean;
  /** Infinity in a pipe, where the reader wraps. */
  width: number;
}

/** Stands for the spaces of a command while lines are wrapped, so that it can be copied in one piece. */
const UNBREAKABLE_SPACE = "\u001f";

/** Text from an agent or a repository must not move the cursor, retitle the window or reorder a line. */
export function printable(text: string): string {
  return stripVTControlCharacters(text).replace(/[^\P{Cc}\n\t]|[\u200b\u202a-\u202e\u2066-\u2069]/gu, "");
}

function widthOf(text: string): number {
  return stripVTControlCharacters(text).length;
}

function inlineText(tokens: Token[], style: Style): string {
  const paint = (code: string): string => (style.colour ? `\u001b[${code}m` : "");
  const asCode = (text: string): string => {
    const glued = printable(text).replaceAll(" ", UNBREAKABLE_SPACE);
    return style.colour ? paint("36") + glued + paint("39") : `\`${glued}\``;
  };
  let target: string | null = null;
  const pieces = tokens.map((token) => {
    if (token.type === "link_open") target = String(token.attrGet("href"));
    if (token.type === "link_close") return target ? ` (${asCode(target)})` : "";
    if (token.type === "code_inline") return asCode(token.content);
    if (token.type === "html_inline") return token.content === "<br>" ? "; " : "";
    if (token.type.endsWith("break")) return "\n";
    if (token.tag === "strong") return paint(token.nesting > 0 ? "1" : "22");
    if (token.tag === "em") return paint(token.nesting > 0 ? "3" : "23");
    return printable(token.content);
  });
  return pieces.join("");
}

function wrap(text: string, width: number): string[] {
  return text.split("\n").flatMap((line) => {
    const rows: string[][] = [];
    let used = Number.POSITIVE_INFINITY;
    for (const word of line.split(" ")) {
      used += widthOf(word) + 1;
      if (rows.length > 0 && used <= width) rows.at(-1)?.push(word);
      else {
        rows.push([word]);
        used = widthOf(word);
      }
    }
    return rows.map((words) => words.join(" "));
  });
}

/** Columns where they fit, and otherwise each row as a short record. */
function tableLines([header = [], ...rows]: string[][], width: number): string[] {
  const columns = [...header.keys()].filter((column) => rows.some((row) => row[column]));
  const widths = columns.map((column) => Math.max(...[header, ...rows].map((row) => widthOf(row[column] ?? ""))));
  const padded = (row: string[]): string =>
    columns
      .map((column) => row[column] ?? "")
      .map((cell, index) => cell + " ".repeat((widths[index] ?? 0) - widthOf(cell)))
      .join("  ")
      .trimEnd();
  if (widths.reduce((sum, own) => sum + own + 2, -2) <= Math.min(width, 160)) return [header, ...rows].map(padded);
  return rows.flatMap(([name = "", ...cells]) => [
    name,
    ...cells
      .flatMap((cell, index) => (cell ? wrap(`${header[index + 1]}: ${cell}`, width - 4) : []))
      .map((line) => `    ${line}`),
  ]);
}

/** Each outermost block does, and each item of an outermost numbered list. */
function followsBlankLine({ type, nesting, level, info }: Token): boolean {
  return nesting >= 0 && (level === 0 || (type === "list_item_open" && level === 1 && info !== ""));
}

/** The text of HTML, and code with an indent. None for a diagram, or for any other token. */
function verbatimLines({ type, content, info }: Token): string[] {
  if (type === "html_block")
    return printable(replaceParts(content, htmlPartsOf(content), () => ""))
      .split("\n")
      .filter(Boolean);
  const isCode = (type === "fence" || type === "code_block") && info !== "mermaid";
  return isCode ? printable(content).trimEnd().replace(/^/gm, "    ").split("\n") : [];
}

/** The bot's comments, as a terminal shows them. */
export function renderMarkdown(markdown: string, style: Style): string {
  const lines: string[] = [];
  /** For each open list item or quote, what starts its first line and its later ones. */
  const margins: { first: string; later: string }[] = [];
  let table: string[][] | null = null;
  const room = (): number => style.width - margins.reduce((sum, { later }) => sum + later.length, 0);
  const add = (block: string[]): void => {
    for (const line of block) {
      lines.push((margins.map(({ first }) => first).join("") + line).trimEnd());
      for (const margin of margins) margin.first = margin.later;
    }
  };

  for (const token of parser.parse(markdown, {})) {
    const { type } = token;
    if (followsBlankLine(token) && lines.at(-1)) lines.push("");
    if (type === "blockquote_open") margins.push({ first: "│ ", later: "│ " });
    else if (type === "list_item_open") {
      const first = token.info ? `${token.info}. ` : "- ";
      margins.push({ first, later: " ".repeat(first.length) });
    } else if (type === "blockquote_close" || type === "list_item_close") margins.pop();
    else if (type === "table_open") table = [];
    else if (type === "tr_open") table?.push([]);
    else if (type === "table_close") {
      add(tableLines(table ?? [], room()));
      table = null;
    } else if (type === "inline") {
      const text = inlineText(token.children ?? [], style);
      if (table) table.at(-1)?.push(text);
      else add(wrap(text, room()));
    } else add(verbatimLines(token));
  }
  return lines.join("\n").replaceAll(UNBREAKABLE_SPACE, " ").trimEnd();
}
