import type { Line } from "../../text/lines.ts";
import { maskSpans } from "../../text/markdown/spans.ts";
import { looseName } from "../../text/suggest.ts";
import { stretchesOf } from "./lists.ts";

export interface Table {
  /** Without case and punctuation. */
  columns: string[];
  rows: { line: Line; cells: string[] }[];
  lines: Line[];
}

/** A pipe inside a code span is kept, although GitHub would cut there: authors mean it as text. */
function cellsOf({ text }: Line): string[] {
  const inner = text.trim().replace(/^\||\|$/g, "");
  let start = 0;
  return maskSpans(inner, "x")
    .split(/(?<!\\)\|/)
    .map(({ length }) => {
      const cell = inner.slice(start, start + length);
      start += length + "|".length;
      return cell.replaceAll("\\|", "|").trim();
    });
}

export function tablesIn(lines: Line[]): Table[] {
  return stretchesOf(lines, ({ kind, text }) => kind === "text" && text.includes("|"))
    .filter(([, rule]) => rule?.text.includes("|") && /^[\s|:–—-]+$/.test(rule.text))
    .map((run) => ({
      columns: cellsOf(run[0]).map(looseName),
      rows: run.slice(2).map((line) => ({ line, cells: cellsOf(line) })),
      lines: run,
    }));
}
