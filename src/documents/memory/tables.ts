import { plainLine, REMOVAL } from "./fields.ts";

const COLUMNS = {
  owner: /^(entity|model|table)$/i,
  name: /^(field|name|property|column|attribute|key)( name)?$/i,
  type: /^(data )?type$/i,
  list: /^(fields|properties|columns|attributes)$/i,
  required: /^required/i,
};

function cellsOf(raw: string): string[] {
  return plainLine(raw)
    .replace(/^\||\|$/g, "")
    .split(/(?<!\\)\|/)
    .map((cell) => cell.replaceAll("\\|", "|").trim());
}

function isRule(raw = ""): boolean {
  return raw.includes("|") && cellsOf(raw).every((cell) => /^:?-+:?$/.test(cell));
}

function rowAsList(header: string[], cells: string[]): string[] {
  const cell = (column: RegExp): string | undefined => cells[header.findIndex((title) => column.test(title))];
  const owner = cell(COLUMNS.owner);
  const list = cell(COLUMNS.list);
  const type = cell(COLUMNS.type);
  if (list !== undefined) return [`### ${owner ?? cells[0]}: ${list}`];
  if (type === undefined) return [];
  const remarks = [
    /^(no|false|optional)$/i.test(cell(COLUMNS.required) ?? "") ? ", optional" : "",
    cells.some((each) => REMOVAL.test(each)) ? " (removed)" : "",
  ];
  return [...(owner ? [`### ${owner}`] : []), `  - ${cell(COLUMNS.name) ?? ""}: ${type}${remarks.join("")}`];
}

/** Rewrites tables of fields as bullet lists, so that one reader serves both. Other tables are left out. */
export function tablesAsLists(lines: string[]): string[] {
  let header: string[] | null = null;
  return lines.flatMap((line, index) => {
    if (!line.includes("|")) header = null;
    else if (header) return isRule(line) ? [] : rowAsList(header, cellsOf(line));
    else if (isRule(lines[index + 1])) header = cellsOf(line);
    return header ? [] : line;
  });
}
