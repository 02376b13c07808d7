import { halfWidth } from "../text/words.ts";

const LETTERS =
  /^\s{0,8}(?:(?:i'd |i |let's )?(?:go with|pick|choose|take|prefer) )?(?:option |opci[oó]n )?[*_(]{0,3}([a-f](?:(?: ?[+&] ?| and )[a-f](?= ?[,.;+&]|$| and [a-f]\b| \d)){0,3})[*_)]{0,3}/i;
const ORDINAL = /^\s{0,8}(?:the )?(first|second|third|fourth|last)(?: one| option)?(?=[,.!]|\s{0,8}$)/i;
const ORDINALS = ["first", "second", "third", "fourth"];
const AFTER_LETTER = /^(?:$|[,;:!\n]|\.(?!\w)|\s{1,8}(?:$|[-–—(\n]|\d[a-f.):])|[\u3040-\ud7af])/i;
const AFTER_ARTICLE =
  /^ (?:but|and|with|without|because|since|please|is|sounds|works|seems|for|as|if|plus|though|pero|mais|aber|mas)\b/i;

/** The options that a text starts by picking, and the words after them. */
export function readPicks(text: string, optionCount: number): { picks: number[]; rest: string } | null {
  const plain = halfWidth(text);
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
