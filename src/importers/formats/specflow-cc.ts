import { type Finding, quoted } from "../../documents/finding.ts";
import { idPattern, isNumberedBy } from "../checklist/items.ts";
import { checkCount } from "../failure.ts";
import { type Format, type Group, keyOf, newGroup, newStep, type Outline, referenceTo, warningIn } from "../outline.ts";
import { readSpec } from "../spec/sections.ts";
import { checksIn } from "../text/commands.ts";
import { blocksOf, headingName, LINE_LENGTH, outside, paragraphs, textOf, titleOf } from "../text/markdown.ts";
import { textsOf } from "../text/meta.ts";
import { pathsIn } from "../text/paths.ts";
import { bodyOf, metaText, placeIn, type Source } from "../text/source.ts";
import { type Table, tablesIn } from "../text/table.ts";

/** A list of these may have a table of groups too, to say what can run in parallel. */
const STEP_IDS = idPattern(String.raw`[TP]?\d[\d.-]{0,8}[a-z]?`);
const HISTORY = /^((audit|review) history|execution summary|completion)$/;
const DESIGN = /^(requirements|delta|goal analysis|files.*|design|architecture)$/;

/** Later tables also start with a Group column, but only this one says what each group does. */
function groupTable({ lines }: Source): Table | undefined {
  const isGroups = ({ columns }: Table): boolean =>
    /^(task)?group/.test(columns[0] ?? "") && columns.some((name) => /^(tasks?|description)$/.test(name));
  const headed = blocksOf(lines, (title) => /task groups/i.test(title)).flatMap((block) => tablesIn(block.lines));
  return headed.find(isGroups) ?? tablesIn(lines).find((table) => isGroups(table) && table.columns.includes("wave"));
}

function groupsOf(source: Source, { columns, rows }: Table): Group[] {
  checkCount(source.path, rows.length, "tasks");
  const read = rows.map(({ line, cells }) => {
    const cell = (name: RegExp): string => cells[columns.findIndex((column) => name.test(column))] ?? "";
    const group = titleOf(cell(/group/)).split(/[ :]/)[0] ?? "";
    const segment = /^S\d+$/i.exec(cell(/^segment$/))?.[0];
    return {
      line,
      cell,
      group,
      id: segment ? `${group}-${segment}` : group,
      wave: Number.parseInt(cell(/^wave$/), 10),
    };
  });
  const isFinished = /^(done|completed?)$/i.test(metaText(source, "status"));
  return read.map(({ line, cell, group, id, wave }) => {
    const [place, text] = [placeIn(source, line), cell(/^(tasks?|description)$/)];
    const listed = cell(/^(depend|deps)/)
      .slice(0, LINE_LENGTH)
      .replace(/\([^()]*\)/g, "");
    const spelled = listed.replace(/\bG(\d{1,2}) ?(?:[-–]|\.\.) ?G(\d{1,2})\b/gi, (_, from: string, to: string) =>
      Array.from({ length: Number(to) - Number(from) + 1 }, (_unused, step) => `G${Number(from) + step}`).join(),
    );
    const stated = spelled.match(/\b[A-Z]\d{1,3}[a-z]?(-S\d{1,2})?\b/gi) ?? [];
    const hasColumn = columns.some((column) => /^(depend|deps)/.test(column));
    const waveBefore = Math.max(...read.map((other) => other.wave).filter((other) => other < wave));
    const isImplied = (other: { wave: number }): boolean =>
      hasColumn ? /\ball\b/i.test(listed) && other.wave < wave : other.wave === waveBefore;
    const implied = read.filter(isImplied).map((other) => other.id);
    const lines = [{ ...line, text }];
    const step = newStep({
      id,
      title: titleOf(text),
      done: isFinished,
      source: place,
      text,
      files: pathsIn(lines),
      verify: checksIn(lines),
    });
    const size = /(\d{1,3}) ?%/.exec(cell(/context/))?.[1];
    return newGroup({
      names: [keyOf(group), keyOf(id)],
      title: step.title,
      source: place,
      steps: [step],
      instructions: text,
      inOrder: !hasColumn && Number.isNaN(wave),
      // `G2` in a row of G2 means its earlier segments.
      after: [...stated, ...implied]
        .filter((name) => id === group || name !== group)
        .map((name) => referenceTo(name, place)),
      settings: size ? { size: Number(size) } : {},
    });
  });
}

function notices(source: Source): Finding[] {
  const needs = source.meta.get("dependson");
  const others = textsOf(needs?.value).filter((id) => /\d/.test(id));
  const waits = others.map((id) =>
    warningIn(
      placeIn(source, needs?.line),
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
  const history = blocksOf(body, (title) => HISTORY.test(headingName(title)));
  const current = outside(body, history);
  const design = blocksOf(current, (title, level) => level <= 2 && DESIGN.test(headingName(title)));
  const order = blocksOf(current, (title) =>
    /^(implementation tasks|task groups|execution plan)/.test(headingName(title)),
  );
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
    /^SPEC-\d/i.test(metaText(source, "id")) ||
    (groupTable(source) !== undefined && !isNumberedBy(source.lines, STEP_IDS)),
  read: ({ sources: [source] }) => read(source),
};
