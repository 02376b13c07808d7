import type { Line } from "../../text/lines.ts";
import { looseName } from "../../text/suggest.ts";
import { runsOf } from "./lists.ts";

export interface Table {
  /** Without case and punctuation. */
  columns: string[];
  rows: { line: Line; cells: string[] }[];
  lines: Line[];
}

/** A code span, an escaped pipe, a pipe, or other text. */
const PIECE = /`[^`]{1,300}`|\\\||\||[^`\\|]+|[`\\]/g;

/** A pipe inside a code span is kept, although GitHub would cut there: authors mean it as text. */
function cellsOf({ text }: Line): string[] {
  const cells = [""];
  const inner = text.trim().replace(/^\||\|$/g, "");
  for (const [piece] of inner.matchAll(PIECE)) {
    if (piece === "|") cells.push("");
    else cells.push(`${cells.pop()}${piece.replaceAll("\\|", "|")}`);
  }
  return cells.map((cell) => cell.trim());
}

export function tablesIn(lines: Line[]): Table[] {
  return runsOf(lines, ({ kind, text }) => kind === "text" && text.includes("|"))
    .filter(([, rule]) => rule?.text.includes("|") && /^[\s|:–—-]+$/.test(rule.text))
    .map((run) => ({
      columns: cellsOf(run[0]).map(looseName),
      rows: run.slice(2).map((line) => ({ line, cells: cellsOf(line) })),
      lines: run,
    }));
}
