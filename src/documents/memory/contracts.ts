import * as z from "zod";
import { checkText, cleanLines } from "../../text/clean.ts";
import { errorAt, type Reading } from "../../text/finding.ts";
import { groupBy } from "../../text/group.ts";
import { parseJson } from "../../text/json.ts";
import { FORMAT } from "../../text/limits.ts";
import type { Brief } from "../brief.ts";
import { newerFormat } from "../format.ts";
import { BRIEFS_DIR } from "../paths.ts";
import { takeBracedEntities } from "./braced.ts";
import { endpointsIn } from "./endpoints.ts";
import { listedEntities } from "./listed.ts";
import { type Contracts, contractsSchema, type Entity } from "./schema.ts";
import { takeSqlTables } from "./sql.ts";

export type { Contracts } from "./schema.ts";

export function contractsPath(feature: string): string {
  return `${BRIEFS_DIR}/${feature}/contracts.json`;
}

/** An entity may be described in several places. For a field, the last word counts. */
function merged(mentions: Entity[]): Entity[] {
  const described = mentions.filter(({ fields }) => fields.length > 0);
  return [...groupBy(described, ({ name }) => name)].map(([name, group]) => ({
    name,
    partial: group.every(({ partial }) => partial),
    fields: [...new Map(group.flatMap(({ fields }) => fields).map((field) => [field.name, field])).values()],
  }));
}

/** The entities and HTTP endpoints that a brief's Interface contracts describe. */
export function contractsOf(brief: Brief): Contracts {
  const text = cleanLines(brief.sections.contracts ?? "").join("\n");
  const sql = takeSqlTables(text);
  const braced = takeBracedEntities(sql.rest);
  return {
    entities: merged([...sql.entities, ...braced.entities, ...listedEntities(braced.rest)]),
    endpoints: endpointsIn(text),
  };
}

export function writeContracts(contracts: Contracts): string {
  return `${JSON.stringify({ format: FORMAT, ...contractsSchema.parse(contracts) }, null, 2)}\n`;
}

export function readContracts(text: string): Reading<Contracts> {
  const json = checkText(text).some(({ rule }) => rule === "too-large")
    ? undefined
    : parseJson(text.replace(/^\ufeff/, ""));
  const format = z.object({ format: z.number() }).safeParse(json).data?.format;
  const tooNew = newerFormat(format ?? FORMAT);
  if (tooNew) return { value: null, findings: [errorAt(1, "newer-format", tooNew)] };
  const value = format === FORMAT ? contractsSchema.safeParse(json).data : undefined;
  const message = 'This contracts file is damaged. Run "briefwright memory rebuild" and commit the result.';
  return value ? { value, findings: [] } : { value: null, findings: [errorAt(1, "damaged-contracts", message)] };
}
