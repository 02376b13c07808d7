// Joiners (U+200C, U+200D) and emoji presentation (U+FE0F) stay: Persian, Indic scripts and emoji need them.
const INVISIBLE =
  /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f-\u009f\u00ad\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufeff\u{e0000}-\u{e01ef}]/gu;

function withoutHtmlComments(text: string): string {
  // Code is matched first and kept: a comment shown in code is visible.
  return text.replace(
    /^ {0,3}(```|~~~)[\s\S]*?(?:^ {0,3}\1|$(?![\s\S]))|`[^`\n]{1,500}`|<!--[\s\S]*?(?:-->|$(?![\s\S]))/gm,
    (found) => (found.startsWith("<!--") ? "" : found),
  );
}

/** What a reader of the rendered text sees. Nothing else may reach a prompt. */
export function visibleText(text: string): string {
  return withoutHtmlComments(text.replace(/\r\n?/g, "\n").replace(INVISIBLE, ""));
}

/** Cuts text to at most `length` UTF-16 units, never inside a character. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}
