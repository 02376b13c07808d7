import { errorAt, type Finding, warningAt } from "./finding.ts";
import { LIMITS } from "./limits.ts";
import { blockOpenedBy } from "./markdown/forgiving.ts";
import { splitAtSpans } from "./markdown/spans.ts";

export const LINE_BREAK = /\r\n|\r|\n/;

/** The marks that editors and word processors put before a list item, as a character class. */
export const BULLET = "[-*+•◦▪▫■●○‣⁃∙·・–—−]";

const ESCAPE = "\u001b";
const END_OF_FILE = "\u001a";
const COLOUR_CODE = new RegExp(String.raw`${ESCAPE}\[[\d;]{0,20}m`, "g");

/** The lines of a text, without what editors and terminals add unseen. Line numbers stay as they are in the file. */
export function cleanLines(text: string): string[] {
  return text
    .replace(/[\0\ufeff\u200b]/g, "")
    .replace(COLOUR_CODE, "")
    .replaceAll(END_OF_FILE, "")
    .replace(/[\u00a0\u2007\u202f]/g, " ")
    .split(LINE_BREAK);
}

/**
 * The indexes of the marks of a code fence around a whole text, as models write it and as a copy from a chat has it.
 * Such a fence holds others of its own length, so it ends on the last line and not where Markdown would end it.
 */
export function outerFence(lines: string[], language: RegExp): { first: number; last: number } | null {
  const first = lines.findIndex((line) => line.trim());
  const last = lines.findLastIndex((line) => line.trim());
  const opener = lines[first]?.trim() ?? "";
  const closer = lines[last]?.trim() ?? "";
  if (first === last || blockOpenedBy(opener) !== "fence" || !/^`{3,}$/.test(closer)) return null;
  return opener.startsWith("`") && language.test(opener.replace(/^`+/, "")) ? { first, last } : null;
}

/** Blank lines in place of an outer fence keep the line numbers right. */
export function withoutFence(lines: string[]): string[] {
  const fence = outerFence(lines, /^(markdown|md|ya?ml|)$/i);
  return fence ? lines.with(fence.first, "").with(fence.last, "") : lines;
}

export function oneLine(text: string): string {
  // Spaces inside code are part of an example.
  return splitAtSpans(cleanLines(text).join(" "))
    .map(({ isCode, source }) => (isCode ? source : source.replace(/\s+/g, " ")))
    .join("")
    .trim();
}

/** What is wrong with a text before its structure is looked at. */
export function checkText(text: string): Finding[] {
  if (text.length > LIMITS.document || text.split(LINE_BREAK, LIMITS.lines + 1).length > LIMITS.lines) {
    const limit = `${LIMITS.document} characters or ${LIMITS.lines} lines`;
    return [errorAt(1, "too-large", `The file is over the limit of ${limit}. Split it.`)];
  }
  if (text.includes("\0")) {
    return [errorAt(1, "encoding", "The text holds zero bytes, as UTF-16 and binary files do. Save it as UTF-8.")];
  }
  const lost = text.indexOf("\ufffd");
  if (lost < 0) return [];
  const message = "A character here was lost to a wrong encoding. Type it again and save the file as UTF-8.";
  return [warningAt(text.slice(0, lost).split(LINE_BREAK).length, "encoding", message)];
}
