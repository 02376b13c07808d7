import { ENTITY_NAME, fieldOf, isPrimitive, typeIn } from "./fields.ts";
import type { Entity } from "./schema.ts";

/** `User.age`, and not a file name or a call. */
const SUBJECT = new RegExp(
  String.raw`(?<![\p{L}\d_./])(${ENTITY_NAME})\.(?!(?:[jt]sx?|md|json|py|java)\b)(\w+(?:\.\w+)*)(?![\w(])`,
  "gu",
);
const GONE = /^ (?:is |are |will be |has been |gets )?(?:removed|dropped|deleted|renamed)\b/i;
const RETYPED = /^ (?:(?:changes? )?(?:type )?(?:from \S+ )?to|becomes|is now) (?:an? )?(.*)/i;

function withDottedSubject(text: string): string {
  return text
    .replace(/^Adds? (\w+\??: .{1,100}) to (?:the )?([A-Z]\w*)\.?$/, "$2.$1")
    .replace(/^(?:The )?([A-Z]\w*)(?: \w+)? no longer has (?:an? |the )?(\w+)/, "Remove $1.$2")
    .replace(
      /\b(?:[Tt]he )?(?:field )?(\w+)(?: field)? (?:from|of|on) (?:the )?([A-Z]\w*)(?: model| entity)?\b(?!\.\w)/,
      "$2.$1",
    );
}

/** What one line says of single fields: `User.age: string`, "Remove age from User", "User.age becomes a string". */
export function fieldChanges(line: string): Entity[] {
  const text = line.search(SUBJECT) < 0 ? withDottedSubject(line) : line;
  const verb = /^(?:(remove|drop|delete|rename)|(change)|add)s? (?:the )?(?:field )?/i.exec(text);
  const rest = text.slice(verb?.[0].length).replace(/^~~/, "");
  const change = (name = "", field = "", type = ""): Entity => ({
    name,
    partial: true,
    fields: [{ name: field, type, optional: false, removed: type === "" }],
  });
  if (verb?.[1]) {
    const [clause = ""] = rest.split(/;|\. | (?:to|use|in|for|since|because) /);
    return [...clause.matchAll(SUBJECT)].map(([, name, field]) => change(name, field));
  }
  const [subject] = rest.matchAll(SUBJECT);
  if (subject?.index !== 0) return [];
  const [whole, name = "", member] = subject;
  const after = rest.slice(whole.length);
  if (GONE.test(after)) return [change(name, member)];
  const type = typeIn(RETYPED.exec(after)?.[1] ?? "");
  // "is now hidden" names no type.
  if (isPrimitive(type) || /^\p{Lu}|[<[|]/u.test(type)) return [change(name, member, type)];
  const field = fieldOf(`${text.startsWith("~~") ? "~~" : ""}${member}${after}`);
  return field && (field.type || field.removed) ? [{ name, partial: true, fields: [field] }] : [];
}
