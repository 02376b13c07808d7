import type { Hit, Rule, Severity } from "../finding.ts";
import type { Source } from "../source.ts";

const invisibleText: Rule = {
  id: "invisible-text",
  message: "Invisible characters spell out text that a model reads and a person does not.",
  remedy: "Delete the characters, and find out who added them.",
};
const invisibleCharacters: Rule = {
  id: "invisible-characters",
  message: "Invisible or control characters can make the line read differently to a person and to a model.",
  remedy: "Delete the characters, or retype the line.",
};

/** The flags of England, Scotland and Wales are the only honest use of tag characters. */
const FLAG = /\u{1f3f4}\u{e0067}\u{e0062}[\u{e0061}-\u{e007a}]{3}\u{e007f}/gu;
const TAG = /[\u{e0000}-\u{e007f}]/gu;
const SELECTOR_RUN = /[\ufe00-\ufe0f\u{e0100}-\u{e01ef}]{4,}/gu;
const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}\p{Script=Syriac}\p{Script=Thaana}]/u;

/** The first row that matches decides. Joiners in emoji, Persian and Indic scripts match none. */
const CHARACTERS: [Severity, RegExp, ((line: string) => boolean)?][] = [
  // A run of zero-width characters, long enough to carry data.
  ["high", /[\u200b-\u200f\u2060-\u2064\ufeff\u180e\u3164]{8}/],
  // Marks that reorder the text. The milder ones are at home in right-to-left scripts.
  ["high", /[\u202d\u202e]/],
  ["high", /[\u202a\u202b\u2066-\u2068]/, (line) => !RIGHT_TO_LEFT.test(line)],
  // Terminal codes that conceal or erase.
  ["high", /\u001b(?=\[8m|\[\d?[AJK]|\])|\u0008/],
  // Zero-width characters inside a word.
  ["medium", /(?<=[a-z])(?:[\u200b-\u200d\u2060-\u2064\ufeff\u180e]|\u034f){1,7}(?=[a-z])/i],
  ["low", /[\u200b\u2060-\u2064\u001b]/],
];

function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

function spelledOut(line: string): string {
  const tags = (line.replace(FLAG, "").match(TAG) ?? []).map((tag) => codeOf(tag) - 0xe0000);
  const selectors = Array.from((line.match(SELECTOR_RUN) ?? []).join(""), codeOf).map((code) =>
    code > 0xffff ? code - 0xe0100 + 16 : code - 0xfe00,
  );
  return new TextDecoder().decode(Uint8Array.from([...tags, ...selectors]));
}

function hitOn(text: string, line: number): Hit[] {
  const hidden = spelledOut(text);
  if (hidden) return [{ rule: invisibleText, severity: "critical", line, evidence: `Spells: ${hidden}` }];
  for (const [severity, pattern, applies] of CHARACTERS) {
    const found = pattern.exec(text)?.[0];
    if (!found || applies?.(text) === false) continue;
    const name = `U+${codeOf(found).toString(16).toUpperCase().padStart(4, "0")}`;
    return [{ rule: invisibleCharacters, severity, line, evidence: `${name} in: ${text}` }];
  }
  return [];
}

export function hiddenInCharacters({ text, settings, role }: Source): Hit[] {
  const lines = text.split("\n").map((value, index) => ({ value, line: index + 1 }));
  // In JSON and TOML the characters can also be written as escapes.
  return [...lines, ...(role === "settings" ? settings : [])].flatMap(({ value, line }) =>
    /[^\t -~]/.test(value) ? hitOn(value, line) : [],
  );
}
