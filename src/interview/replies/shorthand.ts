import { replaceSpans } from "../../text/markdown/spans.ts";
import { halfWidth } from "../text/words.ts";

const PICKS = /^(?:[\s,;.]{0,3}\d[.):]? ?\p{L}(?!\p{L})){1,9}[\s.]{0,3}$/u;
/** "в" counts as the third letter only beside "б": alone it may stand for the B that it looks like. */
const CYRILLIC: Record<string, string> = { а: "a", б: "b", с: "c" };

/** Whether a text is only numbers with letters, such as `1b 2a`. */
export function isOnlyPicks(text: string): boolean {
  return PICKS.test(halfWidth(text));
}

/** Rewrites other ways to pick as `1b`. */
export function plainPicks(line: string): string {
  // The comment shows its example as code, and people copy it.
  const unwrapped = replaceSpans(line, ({ source, content }) =>
    line.trimStart().startsWith(source) && isOnlyPicks(content) ? content : source,
  );
  if (isOnlyPicks(unwrapped)) {
    const letters: typeof CYRILLIC = /б/i.test(line) ? { ...CYRILLIC, в: "c" } : CYRILLIC;
    return unwrapped.replace(/[абвс]/gi, (letter) => letters[letter.toLowerCase()] ?? letter);
  }
  return unwrapped
    .replace(/([1-9１-９])(?:番目?|번)?(?:は|选|選|은|는) ?([a-fａ-ｆ])(?![a-z])/gi, "$1$2")
    .replace(/(?<=^|[,;] |and )([a-f]) for (?:question |q|#)?([1-9])(?=[,.;]|$| and )/gi, "$2$1");
}
