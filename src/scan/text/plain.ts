const UNSEEN = /[\p{Default_Ignorable_Code_Point}\u0000-\u0008\u000b-\u001f\u007f-\u009f\ufff9-\ufffb]/gu;

/** Cyrillic and Greek letters, and typographic marks, above the ASCII that they pass for. */
const LOOKALIKES = "аеорсухіјѕԁһԛԝАВЕКМНОРСТХІЈЅαεικνορτυΑΒΕΗΙΚΜΝΟΡΤΥΧıɡ‘’“”„«»‐";
const ORIGINALS = `aeopcyxijsdhqwABEKMHOPCTXIJSaeikvoptuABEHIKMNOPTYXig''"""""-`;
const LOOKALIKE = new RegExp(`[${LOOKALIKES}]`, "g");

/** The same lines, without what could split or disguise a word: invisible characters, wide letters, padding. */
export function plainText(text: string): string {
  return text
    .replace(UNSEEN, "")
    .replace(/[\uff01-\uff5e\u{1d400}-\u{1d7ff}]/gu, (letter) => letter.normalize("NFKC"))
    .replace(/[^\S\n]+/g, " ");
}

/** Text to match patterns against. It has the same length, so a match also points into the original. */
export function folded(text: string): string {
  return text.replace(LOOKALIKE, (letter) => ORIGINALS[LOOKALIKES.indexOf(letter)] ?? letter).replaceAll("\n", " ");
}
