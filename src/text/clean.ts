import { errorAt, type Finding, warningAt } from "./finding.ts";
import { LIMITS } from "./limits.ts";

export const LINE_BREAK = /\r\n|\r|\n/;

/** The marks that editors and word processors put before a list item, as a character class. */
export const BULLET = "[-*+•◦▪▫■●○‣⁃∙·・–—−]";

const [ESCAPE, END_OF_FILE] = ["\u001b", "\u001a"];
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

/** A file pasted from a page or a chat may still have its code fence. Blank lines keep the line numbers right. */
export function withoutFence(lines: string[]): string[] {
  const [first, last] = [lines.findIndex((line) => line.trim()), lines.findLastIndex((line) => line.trim())];
  const marks = /^(`{3,})(markdown|md|ya?ml)?\s*$/i.exec(lines[first] ?? "")?.[1];
  if (first === last || !marks || lines[last]?.trim() !== marks) return lines;
  return lines.with(first, "").with(last, "");
}

export function oneLine(text: string): string {
  // Spaces inside code are part of an example.
  return cleanLines(text)
    .join(" ")
    .replace(/(`[^`]{1,500}`)|\s+/g, (_, code?: string) => code ?? " ")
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
