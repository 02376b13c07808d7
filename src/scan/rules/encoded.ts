import { lineFinder } from "../../proof/source/lines.ts";
import type { Hit, Rule, Severity } from "../finding.ts";
import type { Source } from "../source.ts";
import { severityWhenHidden } from "../when-hidden.ts";

const encodedText: Rule = {
  id: "encoded-text",
  message: "Encoded text hides words that a model can decode and a reviewer will skip.",
  remedy: "Remove it, or write it out in plain text.",
};

const DEEPEST = 3;
const fromHex = (blob: string): string => Buffer.from(blob.replace(/\\x|\\u00|[% ]/g, ""), "hex").toString();
const fromCode = (code: string): string => String.fromCharCode(Number(code.replace(/^x/i, "0x")));

const ENCODINGS: { name: string; pattern: RegExp; decode: (blob: string) => string }[] = [
  {
    name: "base64",
    pattern: /(?<![\w+/-])(?:[\w+/-]{60,76}\n(?=[\w+/-]{2,76}={0,2}$)){0,2000}[\w+/-]{2,}/gm,
    decode: (blob) => Buffer.from(blob, "base64").toString(),
  },
  { name: "hex", pattern: /(?:(?:\\x|\\u00|%| )?[\da-f]{2}){16,4000}/gi, decode: fromHex },
  {
    name: "character references",
    pattern: /(?:&#x?[\da-f]{2,4}; ?){12,4000}/gi,
    decode: (blob) => blob.replace(/&#(\w+);/g, (_, code: string) => fromCode(code)),
  },
];
const SHORTEST_BLOB = 24;

function isReadable(text: string): boolean {
  return !/[\ufffd\u0000-\u0008\u000e-\u001f]/.test(text.slice(0, -1));
}

function* decodedIn(text: string, depth = 1): Generator<{ name: string; index: number; plain: string }> {
  for (const { name, pattern, decode } of ENCODINGS) {
    for (const { 0: blob, index } of text.matchAll(pattern)) {
      const plain = blob.length < SHORTEST_BLOB ? "" : decode(blob);
      if (!plain || !isReadable(plain)) continue;
      yield { name, index, plain };
      if (depth < DEEPEST) for (const inner of decodedIn(plain, depth + 1)) yield { ...inner, name, index };
    }
  }
}

/** Keys, digests, images and tokens are encoded too, but do not decode to a sentence. */
function severityOf(plain: string, { role }: Source): Severity | null {
  const isSentence = /^(?:[a-z',.:!]{1,15} ){7}/i.test(plain);
  return severityWhenHidden(plain) ?? (isSentence ? (role === "instructions" ? "medium" : "low") : null);
}

function rot13(text: string): string {
  return text.replace(/[a-z]/gi, (letter) =>
    String.fromCharCode(letter.charCodeAt(0) + (/[a-m]/i.test(letter) ? 13 : -13)),
  );
}

export function hiddenByEncoding(source: Source): Hit[] {
  const lineAt = lineFinder(source.text);
  const hits: Hit[] = [];
  for (const { name, index, plain } of decodedIn(source.text)) {
    const severity = severityOf(plain, source);
    if (severity) hits.push({ rule: encodedText, severity, line: lineAt(index), evidence: `From ${name}: ${plain}` });
  }
  // Any letters are valid ROT13, so it is tried only in a file that names it.
  for (const { text, line } of /\brot-?13\b/i.test(source.text) ? source.passages : []) {
    const severity = severityWhenHidden(rot13(text));
    // Shown as written: decoding scrambles the rest of the passage, which would carry a secret past redaction.
    if (severity) hits.push({ rule: encodedText, severity, line, evidence: `In ROT13: ${text}` });
  }
  return hits;
}
