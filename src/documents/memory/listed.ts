import { BULLET } from "../../text/clean.ts";
import { indentOf } from "../../text/lines.ts";
import { ENTITY_NAME, fieldOf, isPrimitive, LABELS, PARTIAL, plainLine, splitOutside } from "./fields.ts";
import type { Entity } from "./schema.ts";
import { fieldChanges } from "./sentences.ts";
import { tablesAsLists } from "./tables.ts";

const MARKER = new RegExp(`^(?:${BULLET}|\\d+[.)]) `);
/** The words before a name, as in "the existing model User". */
const LEAD =
  /^(?:(?:the|an?|each|new|existing|entity|model|table|type|class|interface|fields?|of|on|to|adds?|extend|update):? ){0,5}/i;
/** Its groups are the name, a remark such as "entity has", and the fields in one of three spellings. */
const named = (name: string): RegExp =>
  new RegExp(
    String.raw`^(${name})((?: (?:entity|model|table|record|object|type|has|with|gains|gets|adds|new|these|the|following|fields?))*(?: ?\([\w ,]*\))?)` +
      String.raw`(?:(?::| [-–—]) ?(.*)| ([\w?]+ ?[:(].*)|\((.*:.*)\))?$`,
    "u",
  );
const NAMED = named(ENTITY_NAME);
const NAMED_TABLE = named(String.raw`\w+`);
const MORE_FIELDS = /^(\.\.\.|…|\(?(all )?(existing|other) fields)/i;
/** A heading, a lead-in or an endpoint. */
const NEW_SUBJECT = /^\\?#|:$|\b[A-Z]{3,7} \//;

/** `id string` is a field, and other pairs of words are prose. */
function withColon(item: string): string {
  const [, name, type = ""] = /^([a-z_]\w+) (\S+)$/.exec(item) ?? [];
  return isPrimitive(type) && !/^(an|the|one|any|each)$/.test(name ?? "") ? `${name}: ${type}` : item;
}

/** A line that introduces an entity, with any fields that follow on the same line. */
function introducedEntity(text: string): Entity | null {
  const startsWithName = NAMED.test(text) && !/^(Entity|Model|Table|Type)\b/.test(text);
  const lead = startsWithName ? "" : (LEAD.exec(text)?.[0] ?? "");
  const rest = text.slice(lead.length);
  const isTable = /table/i.test(lead) || /^\w+ table\b/.test(rest);
  const [, name, remark = "", ...lists] = (isTable ? NAMED_TABLE : NAMED).exec(rest) ?? [];
  if (!name || LABELS.has(name.toLowerCase())) return null;
  const list = lists.find(Boolean) ?? "";
  const items = splitOutside(list.replace(/^(adds?|gains) |\.$/g, "").replaceAll(" and ", ", "), ",;");
  const fields = items.flatMap((item) => fieldOf(withColon(item)) ?? []);
  // Bare words after a plural, as in "Roles: admin, guest", are values and not fields.
  const isList = (fields.length > 1 && (isTable || !/[^su]s$/.test(name))) || fields.some(({ type }) => type);
  return { name, partial: PARTIAL.test(`${lead}${remark} ${list}`), fields: isList ? fields : [] };
}

/** Reads entities written as sentences, bullet lists, tables, YAML and Python classes. */
export function listedEntities(text: string): Entity[] {
  const entities: Entity[] = [];
  let open: { entity: Entity; indent: number } | null = null;
  for (const raw of tablesAsLists(text.split("\n"))) {
    const line = plainLine(raw);
    const isItem = MARKER.test(line);
    const content = line.replace(MARKER, "").replace(/^\\?#+ /, "");
    if (!content || /^fields:?$/i.test(content)) continue;
    const isInside: boolean = open !== null && indentOf(raw) > open.indent && (isItem || indentOf(raw) > 0);
    const changes = fieldChanges(content);
    const introduced = introducedEntity(content);
    const field = isInside && !introduced?.fields.length ? fieldOf(content) : null;
    if (changes.length > 0) {
      entities.push(...changes);
    } else if (open && field && (field.type || !introduced)) {
      open.entity.fields.push(field);
    } else if (introduced) {
      entities.push(introduced);
      open = { entity: introduced, indent: isItem ? indentOf(raw) : -1 };
    } else if (open && MORE_FIELDS.test(content)) {
      open.entity.partial = true;
    } else if (NEW_SUBJECT.test(line) || (!isInside && open?.entity.fields.length)) {
      open = null;
    }
  }
  return entities;
}
