const LETTER = "[a-zà-öø-ÿа-яё]";
const UNSPACED = /[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]/g;

/**
 * A test for any of some words or phrases, parted by `|` or line breaks. Each stands alone, except that `*` ends a
 * stem, and that scripts which join their words match anywhere.
 */
export function cue(list: string): RegExp {
  // The longest first, so that "i'll" is not matched as "i".
  const entries = list
    .split(/\|(?![^()]*\))|\n/)
    .flatMap((entry) => entry.trim() || [])
    .sort((first, second) => second.length - first.length);
  const isJoined = (entry: string): boolean => /[\u3040-\ud7af→>]/.test(entry);
  const spaced = entries
    .filter((entry) => !isJoined(entry))
    .map((entry) => entry.replaceAll("'", "['’]?").replaceAll("*", `${LETTER}{0,12}`));
  return new RegExp([`(?<!${LETTER})(?:${spaced.join("|")})(?!${LETTER})`, ...entries.filter(isJoined)].join("|"), "i");
}

export function countMatches(text: string, pattern: RegExp): number {
  return text.match(new RegExp(pattern, `${pattern.flags}g`))?.length ?? 0;
}

/** In scripts without spaces, two characters count as a word. */
export function countWords(text: string): number {
  const spaced = text.replace(UNSPACED, " ").match(/[\p{L}\p{N}]\S*/gu)?.length ?? 0;
  return spaced + (text.match(UNSPACED)?.length ?? 0) / 2;
}

const FILLER = new Set(
  `a an the and or of to in on at by as is are be been it its this that these those we i you should must shall will can
   may might do does need needs have has with for from there any all also always please actually want would not no never
   cannot dont doesnt cant wont shouldnt mustnt what which how`.split(/\s+/),
);

/** The words that carry a sentence's meaning, without their endings. */
export function stems(text: string): Set<string> {
  const words = text.toLowerCase().replace(/['’]/g, "");
  const meaningful = (words.match(/[\u3040-\u30ff\u3400-\u9fff]|[\p{L}\p{M}]+/gu) ?? []).filter(
    (word) => !FILLER.has(word),
  );
  return new Set(meaningful.map((word) => (word.length > 3 ? word.replace(/(?:ing|ed|es|s|e)$/, "") : word)));
}

/** The share of `part` that is also in `whole`. */
export function shareIn(part: Set<string>, whole: Set<string>): number {
  return part.size === 0 ? 0 : [...part].filter((word) => whole.has(word)).length / part.size;
}

/** Whether two texts say nearly the same, in nearly the same words. */
export function isAlike(one: string, other: string): boolean {
  return one === other || Math.min(shareIn(stems(one), stems(other)), shareIn(stems(other), stems(one))) >= 0.8;
}
