import { BULLET } from "../text/clean.ts";
import { indentOf } from "../text/lines.ts";
import { fieldOf, LABELS, LONGEST_LINE, PARTIAL, REMOVAL, splitOutside } from "./fields.ts";
import type { Entity, Field } from "./schema.ts";

const MARKER = new RegExp(`^(?:${BULLET}|\\d+[.)]) `);
const LEAD =
  /^(?:(?:the|an?|new|existing|entity|model|table|type|class|interface|fields?|of|on|to|adds?|extend|update):? ){0,5}/i;
const NAMED =
  /^([A-Z]\w*)((?: (?:entity|model|table|record|object|type|has|with|gains|gets|adds|new|these|the|following|fields?))*(?: ?\([\w ,]*\))?)(?:(?::| [-–—]) ?(.*)| ([\w?]+ ?[:(].*)|\((.*:.*)\))?$/;

/** `User.email: string`, and sentences that remove a field. */
function dottedEntity(text: string): Entity | null {
  const removal = /^(?:remove|drop)s? (?:the )?(?:field )?(?:([A-Z]\w*)\.(\w+)|(\w+) (?:field )?from ([A-Z]\w*))/i.exec(
    text,
  );
  const [, owner, member = ""] = /^(?:[Aa]dds? )?(?:~~)?([A-Z]\w*)\.(.*)$/.exec(text) ?? [];
  const name = removal?.[1] ?? removal?.[4] ?? owner;
  const field = fieldOf(removal?.[2] ?? removal?.[3] ?? member.replace(/ is (removed|dropped)\.?$/, ""));
  const removed = removal !== null || REMOVAL.test(text);
  return name && field && (field.type || removed) ? { name, partial: true, fields: [{ ...field, removed }] } : null;
}

/** A line that introduces an entity, with any fields that follow on the same line. */
function introducedEntity(text: string): Entity | null {
  const lead = NAMED.test(text) && !/^(Entity|Model|Table|Type):/.test(text) ? "" : (LEAD.exec(text)?.[0] ?? "");
  const [, name, remark = "", ...lists] = NAMED.exec(text.slice(lead.length)) ?? [];
  if (!name || LABELS.has(name.toLowerCase())) return null;
  const list = lists.find(Boolean) ?? "";
  const items = splitOutside(list.replace(/^(adds?|gains) /, "").replace(/\.$/, ""), ",;");
  const fields = items.flatMap((item) => fieldOf(item) ?? []);
  const isList = fields.length > 1 || fields.some(({ type }) => type);
  return { name, partial: PARTIAL.test(`${lead}${remark} ${list}`), fields: isList ? fields : [] };
}

function cellsOf(text: string): string[] {
  return text
    .replace(/^\||\|$/g, "")
    .split(/(?<!\\)\|/)
    .map((cell) => cell.replaceAll("\\|", "|").trim());
}

function rowOf(header: string[], cells: string[]): { owner: string | undefined; field: Field | null } {
  const cell = (column: RegExp): string | undefined => cells[header.findIndex((title) => column.test(title))];
  const type = cell(/^(data )?type$/i);
  const field =
    type === undefined
      ? null
      : fieldOf(`${cell(/^(field|name|property|column|attribute|key)( name)?$/i) ?? ""}: ${type}`);
  if (field) {
    field.optional ||= /^(no|false|optional)$/i.test(cell(/^required/i) ?? "");
    field.removed ||= cells.some((each) => REMOVAL.test(each));
  }
  return { owner: cell(/^(entity|model|table)$/i), field };
}

/** Reads entities written as bullet lists, tables and Python classes. */
export function listedEntities(text: string): Entity[] {
  const entities: Entity[] = [];
  let open: { entity: Entity; indent: number } | null = null;
  let header: string[] | null = null;
  for (const raw of text.split("\n")) {
    const line = raw
      .slice(0, LONGEST_LINE)
      .replace(/`|\*\*/g, "")
      .replace(/\s+/g, " ")
      .trim();
    if (line.startsWith("|")) {
      const { owner, field } = rowOf(header ?? [], cellsOf(line));
      header ??= cellsOf(line);
      if (field && owner) open = { entity: { name: owner, partial: false, fields: [] }, indent: -1 };
      if (field && owner && open) entities.push(open.entity);
      if (field) open?.entity.fields.push(field);
      continue;
    }
    header = null;
    const isItem = MARKER.test(line);
    const content = line.replace(MARKER, "").replace(/^\\?#+ /, "");
    if (!content || /^fields:?$/i.test(content)) continue;
    const isInside: boolean = open !== null && indentOf(raw) > open.indent && (isItem || indentOf(raw) > 0);
    const dotted = dottedEntity(content);
    const introduced = introducedEntity(content);
    const field = isInside && !introduced?.fields.length ? fieldOf(content) : null;
    if (dotted) {
      entities.push(dotted);
    } else if (open && field && (field.type || !introduced)) {
      open.entity.fields.push(field);
    } else if (introduced) {
      entities.push(introduced);
      open = { entity: introduced, indent: isItem ? indentOf(raw) : -1 };
    } else if (open && /^(\.\.\.|…|\(?(all )?(existing|other) fields)/i.test(content)) {
      open.entity.partial = true;
    } else if (/^\\?#|:$|\b[A-Z]{3,7} \//.test(line) || (!isInside && open?.entity.fields.length)) {
      open = null;
    }
  }
  return entities;
}
