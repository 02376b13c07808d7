// What keyboards and input methods of other scripts make of digits, letters and marks.

const MARKS: Record<string, string> = { ".": "。｡।۔٫", ",": "、､،", "-": "−‐‑ー", i: "ıİ" };
const PLAIN = new Map(Object.entries(MARKS).flatMap(([plain, typed]) => typed.split("").map((each) => [each, plain])));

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
