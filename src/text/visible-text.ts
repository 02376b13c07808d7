import { type Part, replaceParts } from "./markdown/part.ts";
import { partsOf } from "./markdown/read.ts";

// A link's address, a tag's name, a folded <details> block and mathematics are kept, although a reader may not notice
// them. This is tested against markdown-it's rendering, not against GitHub's.

// Joiners (U+200C, U+200D) and emoji presentation (U+FE0F) stay: Persian, Indic scripts and emoji need them.
const INVISIBLE =
  /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f-\u009f\u00ad\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufeff\u{e0000}-\u{e01ef}]/gu;

/** In code, a line of fence marks that an invisible character kept from closing the block must not close it now. */
function withoutInvisible(text: string): string {
  return text.replace(/[^\n]+/g, (line) => {
    const cleaned = line.replace(INVISIBLE, "");
    const becomesFence = cleaned !== line && /^[\s>]*(`{3}|~{3})/.test(cleaned);
    return becomesFence ? line.replace(INVISIBLE, "\ufffd") : cleaned;
  });
}

function without(kinds: Part["kind"][], written: string): string {
  const text = written.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  // Invisible characters go last, since they decide what is code and what is a comment.
  const hidden = partsOf(text).filter(({ kind }) => kinds.includes(kind));
  return withoutInvisible(replaceParts(text, hidden, ({ kept = "" }) => kept));
}

/** What a reader of the Markdown on GitHub sees, with links' addresses and tags' names. Nothing else may reach a prompt. */
export function visibleText(markdown: string): string {
  return without(["comment", "hidden"], markdown);
}

/** For text that is shown as it was written, such as a title or an agent's question. */
export function withoutComments(text: string): string {
  return without(["comment"], text);
}

/** Cuts text to at most `length` UTF-16 units, never inside a character. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** For a command's output, whose start names the first fault and whose end has the totals. */
export function clipMiddle(text: string, length: number): string {
  if (text.length <= length) return text;
  const half = Math.floor(length / 2);
  return `${clip(text, half)}\n[…]\n${text.slice(-half).replace(/^[\udc00-\udfff]/, "")}`;
}
