import type { ChangedFile } from "../../change/change.ts";
import { inserted } from "./lists.ts";

/** A file's text with Unix line ends and no byte order mark; empty for a missing file. */
export function textOf(bytes: Buffer | null): string {
  const encoding = bytes?.[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8";
  return (bytes?.toString(encoding) ?? "").replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

function linesOf(bytes: Buffer | null): string[] {
  const text = textOf(bytes);
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

/** The numbers, from 1, of the new side's lines that the change added or edited. */
export function addedLines(file: ChangedFile): Set<number> {
  return new Set(inserted(linesOf(file.before), linesOf(file.after)).map((index) => index + 1));
}

/** Maps an offset in `text` to its line number. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}
