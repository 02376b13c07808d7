import { wordSet } from "../../text/words.ts";
import type { Field } from "./schema.ts";

/** Longer lines are prose or data, not contracts. The cut also bounds what the patterns here can cost. */
export const LONGEST_LINE = 1000;

/** Capitalised, or in a script that has no capitals. */
export const ENTITY_NAME = String.raw`[\p{Lu}\p{Lo}][\p{L}\p{N}_]*`;

/** Says that a list holds only some of an entity's fields. */
export const PARTIAL =
  /\.\.\.|…|\b(adds?|added|additional|gains?|gets|new fields?|extend(s|ed)?|unchanged|(existing|other) fields)\b/i;
export const REMOVAL = /~~|(^|[(|,:#/—–-] ?|\bis )(removed?|dropped|drop)(?= ?([).|]|$))/i;

/** Capitalised words that label a part of the text, and name no entity. */
export const LABELS = wordSet(`
  request response body return returns payload input output result params parameters query header headers error errors
  endpoint endpoints route routes entity entities model models type types field fields note notes example examples
  api http json schema options flags cli success status get post put patch delete function functions
  add behaviour behavior env events files formats limits rules defaults validation auth`);

const PRIMITIVES = wordSet(`
  string str text varchar number int integer float double decimal bigint boolean bool date datetime timestamp uuid
  object array list json enum`);

export function isPrimitive(type: string): boolean {
  return PRIMITIVES.has(type.toLowerCase().replace(/\[\]$/, ""));
}

/** A line without its Markdown marks and extra spaces. */
export function plainLine(raw: string): string {
  return raw
    .slice(0, LONGEST_LINE)
    .replace(/`|\*\*/g, "")
    .replace(/\s+/g, " ")
    .trim();
}

const ATOM = String.raw`(?:"[^"]{0,60}"|'[^']{0,60}'|[\w.*]{1,60}(?:<[^()=]{0,100}>|\[[^()=]{0,100}\])?(?:\[\])?)`;
const TYPE = new RegExp(`^${ATOM}(?: ?\\| ?${ATOM}){0,30}`);

/** Splits at the separators that stand outside all brackets and quotes. */
export function splitOutside(text: string, separators: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [piece] of text.matchAll(/"[^"\n]{0,100}"|[=-]>|[\s\S]/g)) {
    if ("{[(<".includes(piece)) depth++;
    if ("}])>".includes(piece)) depth = Math.max(0, depth - 1);
    if (depth === 0 && separators.includes(piece)) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** The type at the start of a description such as "string, unique". Empty if it is only prose. */
export function typeIn(description: string): string {
  const text = description.replace(/^optional,? /i, "");
  const changed = /^\S+ (?:->|→) (.*)/.exec(text)?.[1] ?? text;
  const type = TYPE.exec(changed)?.[0].replace(/\.$/, "") ?? "";
  const isProse = /^ \p{L}/u.test(changed.slice(type.length)) && !isPrimitive(type);
  return isProse || /^(optional|required|removed|new|unique|unchanged|\d.*)$/i.test(type) ? "" : type;
}

/** `id: string`, `id?: string`, `id (string, optional)`, `id - string` or a bare `id`, without Markdown marks. */
export function fieldOf(text: string): Field | null {
  const plain = text.replaceAll("~~", "").trim();
  const [, name, mark, description = ""] =
    /^(?:\+ ?)?([\p{L}_$][\p{L}\p{N}_$.]*)(\?)?(?: ?[:(] ?(.*))?$/u.exec(plain.replace(/ [-–—] /, ": ")) ?? [];
  // With no space before its bracket it is a function.
  if (!name || plain.startsWith(`${name}(`)) return null;
  const optional = mark !== undefined || /\boptional\b(?!\[)/i.test(description);
  return { name, type: typeIn(description), optional, removed: REMOVAL.test(text) };
}

const SYNONYMS = new Map(Object.entries({ str: "string", int: "integer", bool: "boolean", none: "null" }));

/** One spelling for the ways of writing the same type. */
export function canonicalType(type: string): string {
  const text = type
    .slice(0, LONGEST_LINE)
    .toLowerCase()
    .replace(/\s/g, "")
    .replaceAll("'", '"')
    .replace(/\b(?:array|list)[<[](\w+)[>\]]/g, "$1[]")
    .replace(/^optional\[(.*)\]$/, "$1|null")
    .replace(/\w+/g, (word) => SYNONYMS.get(word) ?? word);
  return splitOutside(text, "|").sort().join("|");
}
