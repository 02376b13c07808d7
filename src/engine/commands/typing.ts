// What keyboards, input methods and phones make of a command.

/**
 * A comment that holds a command holds one of these. The workflow's filter has the same list, and
 * can do no more than look for them.
 */
const MENTION = /[/／][bB][rR][iI][eE][fF]|\/[bB][rR][ıİ][eE][fF]|ｒｉｅｆ|ＲＩＥＦ/;

const DIRECTION_MARKS = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
const MARKS: Record<string, string> = { ".": "。｡।۔٫", ",": "、､،", "-": "−‐‑ー", i: "ıİ" };
const PLAIN = new Map(Object.entries(MARKS).flatMap(([plain, typed]) => typed.split("").map((each) => [each, plain])));

export function mentionsCommand(text: string): boolean {
  return MENTION.test(text);
}

export function withoutDirectionMarks(text: string): string {
  return text.replace(DIRECTION_MARKS, "");
}

/** Unicode lays out each script's digits in order from zero, in runs of ten. */
function digitValue(digit: string): number {
  let zero = digit.charCodeAt(0);
  while (/\p{Nd}/u.test(String.fromCharCode(zero - 1))) zero--;
  return (digit.charCodeAt(0) - zero) % 10;
}

/** The ASCII that was meant. Every character keeps its position, so that free text can be taken from the original. */
export function asAscii(text: string): string {
  return text.replace(/[^\0-\x7f]/g, (typed) => {
    if (/\p{Nd}/u.test(typed)) return String(digitValue(typed));
    const folded = PLAIN.get(typed) ?? typed.normalize("NFKC");
    return /^[ -~]$/.test(folded) ? folded : typed;
  });
}
