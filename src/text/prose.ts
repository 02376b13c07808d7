import { cleanLines } from "./clean.ts";
import { opensConflict } from "./conflict.ts";
import { closesFence, fenceOpenedBy, type Heading, headingOf, indentOf, type Line, opensComment } from "./lines.ts";

export function isUnderline(text: string): boolean {
  return /^(=+|-{2,})$/.test(text.trim());
}

/** Whether a line starts with backslashes that stand before something structural. */
function isEscaped(text: string): boolean {
  const trimmed = text.trimStart();
  const bare = trimmed.replace(/^\\+/, "");
  if (bare === trimmed || bare !== bare.trimStart()) return false;
  return (
    Boolean(headingOf(bare) ?? fenceOpenedBy(bare)) || opensComment(bare) || opensConflict(bare) || isUnderline(bare)
  );
}

/** The last line of the code block that opens at `start`, if it closes and stays within its indentation. */
function endOfCode(texts: string[], start: number): number | null {
  const fence = fenceOpenedBy(texts[start] ?? "");
  for (let index = start + 1; fence && index < texts.length; index++) {
    const text = texts[index] ?? "";
    if (text.trim() && indentOf(text) < fence.indent) return null;
    if (closesFence(fence, text)) return index;
  }
  return null;
}

function withoutBlankEdges(texts: string[]): string[] {
  const isFilled = (text: string): boolean => text.trim() !== "";
  return texts.slice(Math.max(0, texts.findIndex(isFilled)), texts.findLastIndex(isFilled) + 1);
}

/**
 * Makes anyone's Markdown safe inside a document: a backslash goes before each line that would start a section or
 * hide what follows. Code blocks and harmless subheadings stay as they are. `proseOf` undoes it.
 */
export function escapeProse(prose: string, isStructural: (heading: Heading) => boolean = () => true): string {
  const texts = withoutBlankEdges(cleanLines(prose.trimEnd()));
  let codeEnd: number | null = -1;
  return texts
    .map((text, index) => {
      // After one broken block no later fence is trusted, which keeps this linear.
      if (codeEnd !== null && index > codeEnd && fenceOpenedBy(text)) codeEnd = endOfCode(texts, index);
      if (codeEnd !== null && index <= codeEnd) return text;
      const heading = headingOf(text);
      const isUnsafe = heading
        ? heading.level <= 2 || isStructural(heading)
        : fenceOpenedBy(text) ||
          opensComment(text) ||
          opensConflict(text.trimStart()) ||
          (isUnderline(text) && texts[index - 1]?.trim());
      return isUnsafe || isEscaped(text) ? text.replace(/\S/, "\\$&") : text;
    })
    .join("\n");
}

/** The Markdown that some lines of a document hold, without comments and escapes. */
export function proseOf(lines: Line[]): string {
  const texts = lines
    .filter(({ kind }) => kind !== "comment")
    .map(({ kind, text }) => (kind === "text" && isEscaped(text) ? text.replace("\\", "") : text));
  return withoutBlankEdges(texts).join("\n").trimEnd();
}
