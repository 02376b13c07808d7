import { type Finding, quoted } from "../../text/finding.ts";
import { paragraphs } from "../../text/layout.ts";
import type { Line } from "../../text/lines.ts";
import { idPattern, isNumberedBy } from "../checklist/items.ts";
import { checkCount } from "../failure.ts";
import { type Format, type Group, keyOf, newGroup, newStep, type Outline, referenceTo, warningIn } from "../outline.ts";
import { readSpec } from "../spec/sections.ts";
import { checksIn } from "../text/commands.ts";
import { blocksNamed, blocksOf, headingName, LINE_LENGTH, outside, textOf, titleOf } from "../text/markdown.ts";
import { pathsIn } from "../text/paths.ts";
import { bodyOf, metaPlace, metaText, metaTexts, placeIn, type Source } from "../text/source.ts";
import { type Table, tablesIn } from "../text/table.ts";

/** A list of these may have a table of groups too, to say what can run in parallel. */
const STEP_IDS = idPattern(String.raw`[TP]?\d[\d.-]{0,8}[a-z]?`);
const HISTORY = /^((audit|review) history|execution summary|completion)$/;
const DESIGN = /^(requirements|delta|goal analysis|files.*|design|architecture)$/;
const ORDER = /^(implementation tasks|task groups|execution plan)/;
const TASK_COLUMN = /^(tasks?|description)$/;

/** One task group, or one segment of it. */
interface Row {
  line: Line;
  group: string;
  id: string;
  text: string;
  /** NaN if it has none. */
  wave: number;
  /** Undefined if the table has no such column. */
  dependencies: string | undefined;
  size: string | undefined;
}

/** Later tables also start with a Group column, but only this one says what each group does. */
function groupTable({ lines }: Source): Table | undefined {
  const isGroups = ({ columns }: Table): boolean =>
    /^(task)?group/.test(columns[0] ?? "") && columns.some((name) => TASK_COLUMN.test(name));
  const headed = blocksOf(lines, (title) => /task groups/i.test(title)).flatMap((block) => tablesIn(block.lines));
  return headed.find(isGroups) ?? tablesIn(lines).find((table) => isGroups(table) && table.columns.includes("wave"));
}

function rowsOf({ columns, rows }: Table): Row[] {
  return rows.map(({ line, cells }) => {
    const cell = (name: RegExp): string | undefined => {
      const index = columns.findIndex((column) => name.test(column));
      return index < 0 ? undefined : (cells[index] ?? "");
    };
    const group = titleOf(cell(/group/) ?? "").split(/[ :]/)[0] ?? "";
    const segment = cell(/^segment$/)?.match(/^S\d+$/i)?.[0];
    return {
      line,
      group,
      id: segment ? `${group}-${segment}` : group,
      text: cell(TASK_COLUMN) ?? "",
      wave: Number.parseInt(cell(/^wave$/) ?? "", 10),
      dependencies: cell(/^(depend|deps)/),
      size: cell(/context/)?.match(/(\d{1,3}) ?%/)?.[1],
    };
  });
}

/** The ids that a row lists, where "all" means every earlier wave. Without that column, it waits for the wave before. */
function waitsOf({ wave, dependencies }: Row, rows: Row[]): string[] {
  const earlier = rows.filter((other) => other.wave < wave);
  if (dependencies === undefined) {
    const waveBefore = Math.max(...earlier.map((other) => other.wave));
    return earlier.filter((other) => other.wave === waveBefore).map(({ id }) => id);
  }
  const listed = dependencies.slice(0, LINE_LENGTH).replace(/\([^()]*\)/g, "");
  const spelled = listed.replace(/\bG(\d{1,2}) ?(?:[-–]|\.\.) ?G(\d{1,2})\b/gi, (_, from: string, to: string) =>
    Array.from({ length: Number(to) - Number(from) + 1 }, (_unused, step) => `G${Number(from) + step}`).join(),
  );
  const stated = spelled.match(/\b[A-Z]\d{1,3}[a-z]?(-S\d{1,2})?\b/gi) ?? [];
  return /\ball\b/i.test(listed) ? [...stated, ...earlier.map(({ id }) => id)] : stated;
}

function groupsOf(source: Source, table: Table): Group[] {
  checkCount(source.path, table.rows.length, "tasks");
  const rows = rowsOf(table);
  const done = /^(done|completed?)$/i.test(metaText(source, "status"));
  return rows.map((row) => {
    const { line, group, id, text, wave, dependencies, size } = row;
    const place = placeIn(source, line);
    const title = titleOf(text);
    const lines = [{ ...line, text }];
    return newGroup({
      names: [keyOf(group), keyOf(id)],
      title,
      source: place,
      steps: [newStep({ id, title, done, source: place, text, files: pathsIn(lines), verify: checksIn(lines) })],
      instructions: text,
      inOrder: dependencies === undefined && Number.isNaN(wave),
      // `G2` in a row of G2 means its earlier segments.
      after: waitsOf(row, rows)
        .filter((name) => id === group || name !== group)
        .map((name) => referenceTo(name, place)),
      settings: size ? { size: Number(size) } : {},
    });
  });
}

function notices(source: Source): Finding[] {
  const others = metaTexts(source, "dependson").filter((id) => /\d/.test(id));
  const waits = others.map((id) =>
    warningIn(
      metaPlace(source, "dependson"),
      "outside-dependency",
      `This spec depends on ${quoted(id)}, which is not part of it. Finish that first.`,
    ),
  );
  const isSplit =
    metaText(source, "status") === "split" || source.lines.slice(0, 5).some(({ text }) => /^> \W*SPLIT\b/.test(text));
  const message = "This spec was split into smaller ones. Import those instead, unless you mean to build it whole.";
  return isSplit ? [...waits, warningIn(placeIn(source), "split-spec", message)] : waits;
}

function read(source: Source): Outline {
  const table = groupTable(source);
  const body = bodyOf(source);
  const history = blocksNamed(body, HISTORY);
  const current = outside(body, history);
  const design = blocksOf(current, (title, level) => level <= 2 && DESIGN.test(headingName(title)));
  const order = blocksNamed(current, ORDER);
  const spec = readSpec(source, table ? outside(current, [...design, ...order]) : current);
  const message = "The spec's history of audits and runs was left out.";
  const findings = [
    ...notices(source),
    ...history.slice(0, 1).map(({ head }) => warningIn(placeIn(source, head), "history", message)),
  ];
  if (!table) return { spec, findings };
  return {
    title: spec.brief.title,
    overview: spec.brief.sections.goal ?? spec.brief.sections.intent,
    design: paragraphs(...design.map(({ head, lines }) => textOf([head, ...lines]))),
    strategy: textOf(order.flatMap(({ lines }) => lines)),
    groups: groupsOf(source, table),
    spec,
    findings,
  };
}

/** A small spec has no task groups, and gives only a brief. */
export const specflowCc: Format = {
  name: "specflow-cc",
  holds: "plan",
  recognises: (source) =>
    // Quaestor writes its ids in lower case: `spec-feature-004`.
    /^([Ss][Pp][Ee][Cc]-\d|SPEC-[A-Z])/.test(metaText(source, "id")) ||
    (groupTable(source) !== undefined && !isNumberedBy(source.lines, STEP_IDS)),
  read: ({ sources: [source] }) => read(source),
};
