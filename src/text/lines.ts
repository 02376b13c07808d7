import { errorAt, type Finding } from "./finding.ts";
import { type Block, fenceInfoOf, forgivingBlocks } from "./markdown/forgiving.ts";
import { maskParts, type Part } from "./markdown/part.ts";
import { partsOf } from "./markdown/read.ts";

export { indentOf } from "./markdown/forgiving.ts";

export interface Heading {
  level: number;
  title: string;
}

export interface Line {
  /** From 1, as in the file. */
  number: number;
  text: string;
  kind: "text" | "fence-open" | "code" | "fence-close" | "comment";
  heading?: Heading;
  /** Set where GitHub does not show the start of a line of text as prose. It stays in the text, but starts nothing. */
  shownAs?: "indented-code" | "code" | "nothing";
}

/** `##Goal` counts although Markdown wants a space. `#12` does not. */
export function headingOf(text: string): Heading | undefined {
  const marks = /^ {0,3}(#(?=\s|$)|#{2,6}(?!#))/.exec(text);
  if (!marks?.[1]) return undefined;
  const title = text.slice(marks[0].length).trimEnd();
  return { level: marks[1].length, title: title.replace(/\s#+$/, "").trim() };
}

/** Only parts that end with their own block count, so that one slip cannot take the rest of a document with it. */
const SHOWN_AS: [NonNullable<Line["shownAs"]>, (part: Part) => boolean][] = [
  ["indented-code", ({ kind }) => kind === "indented-code"],
  ["code", ({ kind, isNested }) => kind === "fence" && isNested === true],
  ["nothing", ({ kind, runsOn }) => kind === "comment" && !runsOn],
];

function markUnshown(lines: Line[], texts: string[]): void {
  const text = texts.map((line) => line.replaceAll("\n", " ")).join("\n");
  const parts = partsOf(text, /<!--/);
  for (const [shownAs, matches] of SHOWN_AS) {
    const own = parts.filter(matches);
    const masked = own.length > 0 ? maskParts(text, own, "\0").split("\n") : [];
    for (const [index, line] of lines.entries()) {
      const isWhole = line.kind === "text" && line.text === texts[index];
      if (isWhole && masked[index]?.startsWith("\0")) Object.assign(line, { shownAs, heading: undefined });
    }
  }
}

function lineInBlock({ number, text }: Line, index: number, { kind, first, last, isClosed }: Block): Line {
  const closes = isClosed && index === last;
  if (kind === "fence" && index === first) return { number, text, kind: "fence-open" };
  if (kind === "fence") return { number, text, kind: closes ? "fence-close" : "code" };
  const after = closes ? text.slice(text.indexOf("-->") + "-->".length).trim() : "";
  return after ? { number, text: after, kind: "text" } : { number, text, kind: "comment" };
}

function neverClosed({ kind, first, closer }: Block, firstNumber: number): Finding {
  const what = kind === "fence" ? "code block" : "comment";
  const message = `This ${what} is never closed, so it hides the rest of the file. End it with ${closer.slice(0, 10)}.`;
  return errorAt(firstNumber + first, "unclosed-block", message);
}

/** Tells a document's prose from its code and comments, line by line. */
export function scanLines(texts: string[], firstNumber = 1): { lines: Line[]; findings: Finding[] } {
  const blocks = forgivingBlocks(texts);
  const blockOf = Array.from<Block | undefined>({ length: texts.length });
  for (const block of blocks) blockOf.fill(block, block.first, block.last + 1);
  const lines = texts.map((text, index): Line => {
    const line: Line = { number: firstNumber + index, text, kind: "text" };
    const block = blockOf[index];
    return block ? lineInBlock(line, index, block) : { ...line, heading: headingOf(text) };
  });
  markUnshown(lines, texts);
  const findings = blocks.filter(({ isClosed }) => !isClosed).map((block) => neverClosed(block, firstNumber));
  return { lines, findings };
}

export function isBlank(line: Line): boolean {
  return line.kind === "comment" || line.text.trim() === "";
}

/** What follows the marks of a line that opens a fence, such as `yaml`. */
export function infoOf({ kind, text }: Line): string | undefined {
  return kind === "fence-open" ? fenceInfoOf(text) : undefined;
}
