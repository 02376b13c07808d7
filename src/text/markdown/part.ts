/** A stretch of a Markdown text that is not shown as its writer's prose. */
export interface Part {
  /** `hidden` is whatever else the page leaves out, such as a link's title. `html` is a raw tag. */
  kind: "fence" | "indented-code" | "span" | "quote" | "comment" | "hidden" | "html";
  start: number;
  end: number;
  /** What is worth keeping of a hidden part, such as the address of a link. */
  kept?: string;
  /** Of a fence: it stands in a list or a quotation, and ends with that. */
  isNested?: boolean;
  /** Of a comment or tag: it is not closed in its own block, and so hides the blocks after it. */
  runsOn?: boolean;
}

export function shifted(parts: Part[], offset: number): Part[] {
  return parts.map((part) => ({ ...part, start: part.start + offset, end: part.end + offset }));
}

/** Replaces parts that are in order of their start. Of two that overlap, the first takes in the second. */
export function replaceParts(text: string, parts: Part[], replace: (part: Part, source: string) => string): string {
  const pieces: string[] = [];
  let at = 0;
  for (const part of parts) {
    if (part.start >= at) pieces.push(text.slice(at, part.start), replace(part, text.slice(part.start, part.end)));
    at = Math.max(at, part.end);
  }
  return pieces.join("") + text.slice(at);
}

/** Fills parts with one character, so that every offset and line stays where it is. */
export function maskParts(text: string, parts: Part[], filler: string): string {
  const pieces: string[] = [];
  let at = 0;
  for (const { start, end } of parts) {
    if (end <= at) continue;
    const from = Math.max(at, start);
    pieces.push(
      text.slice(at, from),
      text.slice(from, end).replace(/[^\n]+/g, (line) => filler.repeat(line.length)),
    );
    at = end;
  }
  return pieces.join("") + text.slice(at);
}
