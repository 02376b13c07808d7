import { replaceSpans } from "../../text/markdown/spans.ts";
import { halfWidth } from "../text/words.ts";

const PICKS = /^(?:[\s,;.]{0,3}\d[.):]? ?\p{L}(?!\p{L})){1,9}[\s.]{0,3}$/u;
/** "в" counts as the third letter only beside "б": alone it may stand for the B that it looks like. */
const CYRILLIC: Record<string, string> = { а: "a", б: "b", с: "c" };

const ORDINALS = ["first", "second", "third", "fourth"];
const NTH = `(?:the )?(${ORDINALS.join("|")})`;
const OPTION_FOR_QUESTION = new RegExp(`${NTH} (?:option|one) (?:for|on) ${NTH}(?: one| question)?`, "gi");
/** The pick that "1b, not 1a" or "~~1a~~ 1b" takes back. */
const TAKEN_BACK = /(?<=\d[a-f]),? \(?(?:not|instead of|rather than) \d?[a-f]\b\)?(?! \p{L})|~~\d[a-f]~~/giu;

function ordinalPick(_: string, option: string, question: string): string {
  const [letter = 0, number = 0] = [option, question].map((word) => ORDINALS.indexOf(word.toLowerCase()));
  return `${number + 1}${"abcd"[letter]}`;
}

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
    .replace(TAKEN_BACK, "")
    .replace(OPTION_FOR_QUESTION, ordinalPick)
    .replace(/([1-9１-９])(?:番目?|번)?(?:は|选|選|은|는) ?([a-fａ-ｆ])(?![a-z])/gi, "$1$2")
    .replace(/(?<=^|[,;] |and )([a-f]) for (?:question |q|#)?([1-9])(?=[,.;]|$| and )/gi, "$2$1");
}
