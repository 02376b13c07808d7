import { cleanLines } from "./clean.ts";
import { opensConflict } from "./conflict.ts";
import { type Heading, headingOf, indentOf, type Line } from "./lines.ts";
import { type Block, blockFinder, blockOpenedBy } from "./markdown/forgiving.ts";

export function isUnderline(text: string): boolean {
  return /^(=+|-{2,})$/.test(text.trim());
}

/** Whether a line starts with backslashes that stand before something structural. */
function isEscaped(text: string): boolean {
  const trimmed = text.trimStart();
  const bare = trimmed.replace(/^\\+/, "");
  if (bare === trimmed || bare !== bare.trimStart()) return false;
  return Boolean(headingOf(bare) ?? blockOpenedBy(bare)) || opensConflict(bare) || isUnderline(bare);
}

/** Whether a code block closes, and stays within its indentation. */
function isSound({ first, last, isClosed, indent }: Block, texts: string[]): boolean {
  return isClosed && texts.slice(first + 1, last + 1).every((text) => !text.trim() || indentOf(text) >= indent);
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
  const finder = blockFinder(texts);
  const isUnsafe = (text: string, index: number): boolean => {
    const heading = headingOf(text);
    if (heading) return heading.level <= 2 || isStructural(heading);
    const makesHeading = isUnderline(text) && Boolean(texts[index - 1]?.trim());
    return makesHeading || finder.opensAt(index) !== null || opensConflict(text.trimStart());
  };
  let codeEnd = -1;
  // After one broken block no later fence is trusted, which keeps this linear.
  let trustsFences = true;
  const escaped = texts.map((text, index) => {
    const fence = trustsFences && index > codeEnd && finder.opensAt(index) === "fence" ? finder.blockAt(index) : null;
    if (fence && isSound(fence, texts)) codeEnd = fence.last;
    else if (fence) trustsFences = false;
    if (index <= codeEnd) return text;
    return isUnsafe(text, index) || isEscaped(text) ? text.replace(/\S/, "\\$&") : text;
  });
  return escaped.join("\n");
}

/** The Markdown that some lines of a document hold, without comments and escapes. */
export function proseOf(lines: Line[]): string {
  const texts = lines
    .filter(({ kind }) => kind !== "comment")
    .map(({ kind, text }) => (kind === "text" && isEscaped(text) ? text.replace("\\", "") : text));
  return withoutBlankEdges(texts).join("\n").trimEnd();
}
