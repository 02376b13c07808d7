import { isPrimitive, LONGEST_LINE, REMOVAL, splitOutside } from "./fields.ts";
import type { Field } from "./schema.ts";

const DEEPEST = 5;
const MODIFIERS = /^(?:\+ ?)?(?:(?:readonly|pub|public|private|protected|final|required|val|var) ){0,4}/;
const NAME_FIRST = /^(["']?)([\p{L}_$][\p{L}\p{N}_$-]*)["']?(\?)?(?:(?: ?:| )(.*))?$/su;
const TYPE_FIRST = /^([^:=(){}]{1,100}) (\w+)(?: ?[={].*)?$/s;

export interface Dialect {
  /** As in Java, C# and protobuf. */
  isTypeFirst: boolean;
  isDiff: boolean;
}

/** A comment beside a field, or a diff's minus before it, can say that it goes. It is then marked `~~`. */
function withoutComments(body: string, { isDiff }: Dialect): string {
  return body
    .split("/*")
    .map((part, index) => (index === 0 ? part : part.slice(part.indexOf("*/") + 2)))
    .join("")
    .split("\n")
    .map((line) => {
      const start = line.search(/(^|\s)(\/\/|#)/);
      const code = (start < 0 ? line : line.slice(0, start)).replace(/\s+/g, " ").trim();
      if (isDiff && code.startsWith("-")) return `~~${code.slice(1).trim()}`;
      return code && start >= 0 && REMOVAL.test(line.slice(start)) ? `~~${code}` : code;
    })
    .join("\n")
    .replace(/\n\||\|\n/g, " | ");
}

/** Without defaults, attributes and remarks. A sample value says nothing certain about the type. */
function bareType(written: string, isJson: boolean): string {
  const [type = ""] = written
    .slice(0, LONGEST_LINE)
    .replace(/\s+/g, " ")
    .split(/ (?:= |@|`|\((?=[a-z ]+\)$))/);
  const inQuotes = /^"([^"]*)"$/.exec(type)?.[1];
  if (isJson && inQuotes !== undefined) return isPrimitive(inQuotes) ? inQuotes : "";
  if (isJson) return unlessValue(type);
  return /^z\.(\w+)\(\)/.exec(type)?.[1] ?? unlessValue(type.replace(/!$/, ""));
}

function unlessValue(type: string): string {
  return /^(-?[\d.]+|true|false|null|\[.*\])$/.test(type) && !/^\[\p{L}/u.test(type) ? "" : type;
}

function fieldsIn(body: string, dialect: Dialect, prefix: string, depth: number): Field[] {
  return splitOutside(body, ",;\n").flatMap((member) => {
    const plain = member.replaceAll("~~", "").replace(MODIFIERS, "");
    const ordered = dialect.isTypeFirst ? plain.replace(TYPE_FIRST, "$2: $1") : plain;
    const [, quote, name, mark, written = ""] = NAME_FIRST.exec(ordered) ?? [];
    const isMethod = dialect.isTypeFirst && /^[^:=]*\(/.test(ordered);
    if (!name || isMethod) return [];
    const type = written.trim().replace(/^\| ?/, "");
    const optional = mark !== undefined || type.endsWith(".optional()");
    const field = { name: prefix + name, optional, removed: member.startsWith("~~") };
    // An inner object's fields count one by one, so that adding to it is no change of type.
    const [, inner, list = ""] = (depth < DEEPEST && /^\{(.*)\}(\[\])?$/s.exec(type)) || [];
    if (inner === undefined) return { ...field, type: bareType(type, quote === '"') };
    return [{ ...field, type: `object${list}` }, ...fieldsIn(inner, dialect, `${field.name}.`, depth + 1)];
  });
}

/** The fields that stand between an entity's braces. */
export function membersOf(body: string, dialect: Dialect): Field[] {
  return fieldsIn(withoutComments(body, dialect), dialect, "", 0);
}
