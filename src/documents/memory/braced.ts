import { LABELS, LONGEST_LINE, PARTIAL, REMOVAL, splitOutside } from "./fields.ts";
import type { Entity, Field } from "./schema.ts";

const DEEPEST = 5;
const LOOK_BACK = 160;

/** What stands before the brace: `interface User`, `type User =`, `**User**:`, `User extends Base`, `User gains`. */
const HEAD =
  /(?:\b(interface|type|class|model|struct|enum) )?(?<![\w/.])([A-Z]\w*)(?:<[^<>]*>)?(?: extends [\w<>, ]+| struct| gains| adds| \([\w ]+\))? ?(?:[:=] ?(?:\w+ & )?)?$/;
const MEMBER = /^(?:\+ ?)?(?:(?:readonly|pub|public) )?["']?([\p{L}_$][\p{L}\p{N}_$-]*)["']?(\?)?(?:(?: ?:| )(.*))?$/su;

/** A comment can say that the field beside it goes, or that other fields are left out. */
function withoutComments(body: string): string {
  return body
    .split("/*")
    .map((part, index) => (index === 0 ? part : part.slice(part.indexOf("*/") + 2)))
    .join("")
    .split("\n")
    .map((line) => {
      const start = line.search(/(^|\s)(\/\/|#)/);
      const code = (start < 0 ? line : line.slice(0, start)).trim();
      return code && start >= 0 && REMOVAL.test(line.slice(start)) ? `~~${code}` : code;
    })
    .join("\n")
    .replace(/\n\||\|\n/g, " | ");
}

function fieldsIn(body: string, prefix = "", depth = 0): Field[] {
  return splitOutside(body, ",;\n").flatMap((member) => {
    const [, name, mark, written = ""] = MEMBER.exec(member.replaceAll("~~", "")) ?? [];
    if (!name) return [];
    const type = written.trim().replace(/^\| ?/, "");
    const field = { name: prefix + name, optional: mark !== undefined, removed: member.startsWith("~~") };
    // An inner object's fields count one by one, so that adding to it is no change of type.
    const [, inner, list = ""] = (depth < DEEPEST && /^\{(.*)\}(\[\])?$/s.exec(type)) || [];
    if (inner !== undefined)
      return [{ ...field, type: `object${list}` }, ...fieldsIn(inner, `${field.name}.`, depth + 1)];
    const bare =
      type
        .slice(0, LONGEST_LINE)
        .replace(/\s+/g, " ")
        .split(/ (?:= |@|`|\((?=[a-z ]+\)$))/)[0] ?? "";
    return { ...field, type: bare };
  });
}

/** The outermost pairs of braces, as indexes. */
function bracePairs(text: string): [number, number][] {
  const pairs: [number, number][] = [];
  const open: number[] = [];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    const start = brace === "{" ? void open.push(index) : open.pop();
    if (start === undefined) continue;
    while ((pairs.at(-1)?.[0] ?? -1) > start) pairs.pop();
    pairs.push([start, index]);
  }
  return pairs;
}

/** Reads `User { id: string }` and its relatives in TypeScript, Go, Rust and Prisma, and returns the other text. */
export function takeBracedEntities(text: string): { entities: Entity[]; rest: string } {
  const entities: Entity[] = [];
  let [rest, from] = ["", 0];
  for (const [start, end] of bracePairs(text)) {
    const before = text.slice(from, start);
    const lead = (before.slice(-LOOK_BACK).split("\n").at(-1) ?? "").replace(/[`*]/g, "");
    const [head = "", keyword, name] = HEAD.exec(lead) ?? [];
    rest += `${before}{}`;
    from = end + 1;
    if (!name || keyword === "enum" || (!keyword && LABELS.has(name.toLowerCase()))) continue;
    const body = text.slice(start + 1, end);
    const remarks = `${lead} ${body.match(/\/\/.*|\/\*.*|\.\.\.(?!\w+:)|…/g)?.join(" ") ?? ""}`;
    const partial = PARTIAL.test(remarks) || head.includes("&") || /^ ?\+/m.test(body);
    entities.push({ name, partial, fields: fieldsIn(withoutComments(body)) });
  }
  return { entities, rest: rest + text.slice(from) };
}
