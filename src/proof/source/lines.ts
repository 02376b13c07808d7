import { diffArrays } from "diff";
import type { ChangedFile } from "../change.ts";

const MAX_EDITS = 400;

/** A file's text with Unix line ends and no byte order mark; empty for a missing file. */
export function textOf(bytes: Buffer | null): string {
  const encoding = bytes?.[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8";
  return (bytes?.toString(encoding) ?? "").replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

/** Indexes of the items of `after` that `before` lacks, counting repeats and ignoring order. */
export function surplus(before: string[], after: string[]): number[] {
  const left = new Map<string, number>();
  for (const item of before) left.set(item, (left.get(item) ?? 0) + 1);
  return after.flatMap((item, index) => {
    const count = left.get(item) ?? 0;
    left.set(item, count - 1);
    return count > 0 ? [] : [index];
  });
}

/** Indexes of the items that were inserted. Past a bound on the edits, order is ignored so that time stays linear. */
export function inserted(before: string[], after: string[]): number[] {
  const parts = before.length > 0 ? diffArrays(before, after, { maxEditLength: MAX_EDITS }) : undefined;
  if (!parts) return surplus(before, after);
  let position = 0;
  return parts.flatMap(({ added, removed, value }) => {
    if (removed) return [];
    const start = position;
    position += value.length;
    return added ? value.map((_, index) => start + index) : [];
  });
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
