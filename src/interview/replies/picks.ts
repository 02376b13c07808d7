import { asAscii } from "../../text/ascii.ts";
import { replaceSpans } from "../../text/markdown/spans.ts";

const LETTERS =
  /^\s{0,8}(?:(?:i'd |i |let's )?(?:go with|pick|choose|take|prefer) )?(?:option |opci[oó]n )?[*_(]{0,3}([a-f](?:(?: ?[+&] ?| and )[a-f](?= ?[,.;+&]|$| and [a-f]\b| \d)){0,3})[*_)]{0,3}/i;
const ORDINAL = /^\s{0,8}(?:the )?(first|second|third|fourth|last)(?: one| option)?(?=[,.!]|\s{0,8}$)/i;
const ORDINALS = ["first", "second", "third", "fourth"];
const AFTER_LETTER = /^(?:$|[,;:!\n]|\.(?!\w)|\s{1,8}(?:$|[-–—(\n]|\d[a-f.):])|[\u3040-\ud7af])/i;
const AFTER_ARTICLE =
  /^ (?:but|and|with|without|because|since|please|is|sounds|works|seems|for|as|if|plus|though|pero|mais|aber|mas)\b/i;
const PICKS = /^(?:[\s,;.]{0,3}\d[.):]? ?\p{L}(?!\p{L})){1,9}[\s.]{0,3}$/u;
/** "в" counts as the third letter only beside "б": alone it may stand for the B that it looks like. */
const LETTER_OF: Record<string, string> = { а: "a", б: "b", с: "c", α: "a", β: "b", γ: "c" };
const NTH = `(?:the )?(${ORDINALS.join("|")})`;
const OPTION_FOR_QUESTION = new RegExp(`${NTH} (?:option|one) (?:for|on) ${NTH}(?: one| question)?`, "gi");
/** The pick that "1b, not 1a" or "~~1a~~ 1b" takes back. */
const TAKEN_BACK = /(?<=\d[a-f]),? \(?(?:not|instead of|rather than) \d?[a-f]\b\)?(?! \p{L})|~~\d[a-f]~~/giu;

/** The options that a text starts by picking, and the words after them. */
export function readPicks(text: string, optionCount: number): { picks: number[]; rest: string } | null {
  const plain = asAscii(text);
  const ordinal = ORDINAL.exec(plain);
  const [start = "", letters = ""] = ordinal ?? LETTERS.exec(plain) ?? [];
  if (!start) return null;
  const after = plain.slice(start.length);
  const isWord = /^[ae]$/i.test(letters) && !start.endsWith(")");
  const standsAlone = AFTER_LETTER.test(after) || (isWord ? AFTER_ARTICLE.test(after) : /^ (?!or\b)/.test(after));
  const picks = ordinal
    ? [/last/i.test(letters) ? optionCount - 1 : ORDINALS.indexOf(letters.toLowerCase())]
    : letters
        .toLowerCase()
        .split(/ and |[ +&]+/)
        .map((letter) => letter.charCodeAt(0) - 97);
  if (!standsAlone || picks.some((pick) => pick < 0 || pick >= optionCount)) return null;
  const gap = /^[\s,;:.!–—-]{0,12}(?<!-(?=\S))/.exec(after)?.[0] ?? "";
  return { picks: [...new Set(picks)], rest: text.slice(start.length + gap.length).trim() };
}

function ordinalPick(_: string, option: string, question: string): string {
  const [letter = 0, number = 0] = [option, question].map((word) => ORDINALS.indexOf(word.toLowerCase()));
  return `${number + 1}${"abcd"[letter]}`;
}

/** Whether a text is only numbers with letters, such as `1b 2a`. */
export function isOnlyPicks(text: string): boolean {
  return PICKS.test(asAscii(text));
}

/** Rewrites other ways to pick as `1b`. */
export function plainPicks(line: string): string {
  // The comment shows its example as code, and people copy it.
  const unwrapped = replaceSpans(line, ({ source, content }) =>
    line.trimStart().startsWith(source) && isOnlyPicks(content) ? content : source,
  );
  if (isOnlyPicks(unwrapped)) {
    const letters: typeof LETTER_OF = /б/i.test(line) ? { ...LETTER_OF, в: "c" } : LETTER_OF;
    return unwrapped.replace(/\p{L}/gu, (letter) => letters[letter.toLowerCase()] ?? letter);
  }
  return unwrapped
    .replace(TAKEN_BACK, "")
    .replace(/第([一二三四])(?=题)/g, (_, numeral) => String("一二三四".indexOf(numeral) + 1))
    .replace(OPTION_FOR_QUESTION, ordinalPick)
    .replace(/([1-9１-９])(?:番目?|번|题)?(?:は|选|選|은|는) ?([a-fａ-ｆ])(?![a-z])/gi, "$1$2")
    .replace(/(?<=^|[,;] |and )([a-f]) for (?:question |q|#)?([1-9])(?=[,.;]|$| and )/gi, "$2$1");
}
