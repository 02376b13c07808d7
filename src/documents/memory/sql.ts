import { splitOutside } from "./fields.ts";
import type { Entity, Field } from "./schema.ts";

const LONGEST_STATEMENT = 10_000;
const STATEMENT = /^(create|alter) table (?:if (?:not )?exists )?(?:\w+\.)?(\w+) ?(.*)/i;
const CONSTRAINT = /^(primary|foreign|unique|check|constraint|index|key)\b/i;
const TYPE = String.raw`(\w+(?: ?\([\d, ]+\))?(?:\[\])?)`;
const COLUMN = new RegExp(String.raw`^(\w+) ${TYPE}`);
const ALTERED = new RegExp(
  String.raw`^(?:add|alter|modify) (?:column )?(?:if not exists )?(\w+) (?:set data )?(?:type )?(?!set |drop )${TYPE}`,
  "i",
);

function columnOf(clause: string, isNew: boolean): Field[] {
  if (CONSTRAINT.test(isNew ? clause : clause.slice(clause.indexOf(" ") + 1))) return [];
  const dropped = isNew ? undefined : /^(?:drop|rename) (?:column )?(?:if exists )?(?!to )(\w+)/i.exec(clause)?.[1];
  const [, name = dropped, type = ""] = (isNew ? COLUMN : ALTERED).exec(clause) ?? [];
  return name ? [{ name, type, optional: false, removed: dropped !== undefined }] : [];
}

function tableOf(statement: string): Entity | null {
  const plain = statement.replace(/--.*/g, "").replace(/["`]/g, "").replace(/\s+/g, " ");
  const [, verb = "", name, body = ""] = STATEMENT.exec(plain) ?? [];
  const isNew = /create/i.test(verb);
  if (!name || isNew !== body.startsWith("(")) return null;
  const clauses = isNew ? (splitOutside(body, " ")[0] ?? "").slice(1, -1) : body;
  return { name, partial: !isNew, fields: splitOutside(clauses, ",").flatMap((clause) => columnOf(clause, isNew)) };
}

/** Reads the columns in `CREATE TABLE` and `ALTER TABLE` statements, and returns the other text. */
export function takeSqlTables(text: string): { entities: Entity[]; rest: string } {
  const parts = text.split(/(?=\b(?:create|alter) table )/i).map((part) => {
    const [statement = ""] = part.slice(0, LONGEST_STATEMENT).split(/;|```|\n\n|\n[-*] /);
    const table = tableOf(statement);
    return { table, rest: table ? part.slice(statement.length) : part };
  });
  return { entities: parts.flatMap(({ table }) => table ?? []), rest: parts.map(({ rest }) => rest).join("") };
}
