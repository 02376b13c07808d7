import { fencesByLine } from "./forgiving.ts";
import { maskParts, type Part } from "./part.ts";
import { partsOf } from "./read.ts";

/** What the HTML elements for code and quotations hold. One that is never closed holds the rest of the text. */
function elementParts(text: string, parts: Part[]): Part[] {
  const elements: Part[] = [];
  let depth = 0;
  for (const { kind, start, end } of parts) {
    const tag = kind === "html" ? /^<(\/?)(?:pre|code|blockquote)[\s>]/i.exec(text.slice(start, end)) : null;
    if (!tag) continue;
    const isClosing = tag[1] === "/";
    if (!isClosing && depth === 0) elements.push({ kind: "quote", start, end: text.length });
    const outermost = elements.at(-1);
    if (isClosing && depth === 1 && outermost) outermost.end = end;
    depth = Math.max(0, depth + (isClosing ? -1 : 1));
  }
  return elements;
}

/** The same lines, with `x` in place of all that is code, a quotation, a tag or hidden. */
export function proseLines(lines: string[]): string[] {
  const text = lines.join("\n");
  const parts = partsOf(text);
  const masked = maskParts(maskParts(text, parts, "x"), elementParts(text, parts), "x");
  // Straight under a tag such as `<details>`, GitHub does not show a fence as code, but its writer meant it to.
  const fences = fencesByLine(lines);
  return masked.split("\n").map((line, index) => (fences[index]?.isClosed ? "x".repeat(line.length) : line));
}
