import { infoOf, scanLines } from "../../text/lines.ts";
import { blockOpenedBy } from "../../text/markdown/forgiving.ts";
import { ENTITY_NAME, LABELS, PARTIAL } from "./fields.ts";
import { membersOf } from "./members.ts";
import type { Entity } from "./schema.ts";

const LOOK_BACK = 160;

/** What stands before the brace: `interface User`, `type User =`, `**User**:`, `User extends Base`, `User gains`. */
const HEAD = new RegExp(
  String.raw`(?:\b(interface|type|class|model|struct|enum|message) )?(?<![\p{L}\d_/.])(${ENTITY_NAME})(?:<[^<>]*>)?` +
    String.raw`(?: (?:extends|implements) [\w<>, ]+| (?:struct|gains|adds|as|is|has|entity|model|object|shape)| \([\w ]+\))?` +
    String.raw` ?(?:[:=] ?(?:\w+ & |z\.object\()?)?$`,
  "u",
);
const SAMPLE = /\b(example|sample|e\.g)\b|(=|\breturn|\bnew) \w+ ?$/i;
/** What an endpoint sends or returns may be a selection of the entity's fields. */
const SELECTION = /\b(returns?|responds?|[A-Z]{3,7} \/)|→|->/;

/** The outermost pairs of braces, as indexes. */
function bracePairs(text: string): [number, number][] {
  const pairs: [number, number][] = [];
  const open: number[] = [];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === "{") open.push(index);
    const start = brace === "}" ? open.pop() : undefined;
    if (start === undefined) continue;
    while ((pairs.at(-1)?.[0] ?? -1) > start) pairs.pop();
    pairs.push([start, index]);
  }
  return pairs;
}

/** The text before a brace on its line, or else the line above, past any code fence. */
function leadOf(before: string): string {
  const lines = before.slice(-LOOK_BACK).split("\n");
  const lead = lines.findLast((line) => line.trim() && blockOpenedBy(line) !== "fence") ?? "";
  return lead.replace(/[`*]/g, "").replace(/\s+/g, " ").trim();
}

/** Reads `User { id: string }` and its relatives in programming and schema languages, and returns the other text. */
export function takeBracedEntities(text: string): { entities: Entity[]; rest: string } {
  const entities: Entity[] = [];
  const isDiff = scanLines(text.split("\n")).lines.some((line) => infoOf(line)?.startsWith("diff"));
  let rest = "";
  let from = 0;
  for (const [start, end] of bracePairs(text)) {
    const before = text.slice(from, start);
    const lead = leadOf(before);
    const [head = "", keyword, name] = HEAD.exec(lead) ?? [];
    rest += `${before}{}`;
    from = end + 1;
    if (!name || keyword === "enum" || (!keyword && (LABELS.has(name.toLowerCase()) || SAMPLE.test(lead)))) continue;
    const body = text.slice(start + 1, end);
    const remarks = `${lead} ${body.match(/\/\/.*|\/\*.*|\.\.\.(?!\w+:)|…/g)?.join(" ") ?? ""}`;
    const partial = PARTIAL.test(remarks) || SELECTION.test(lead) || head.includes("&") || /^ ?[+-]/m.test(body);
    const isTypeFirst = keyword === "class" || keyword === "message";
    entities.push({ name, partial, fields: membersOf(body, { isTypeFirst, isDiff }) });
  }
  return { entities, rest: rest + text.slice(from) };
}
