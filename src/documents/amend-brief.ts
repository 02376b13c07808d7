import { describeFinding, errorsIn, quoted } from "../text/finding.ts";
import type { Line } from "../text/lines.ts";
import { escapeProse, proseOf } from "../text/prose.ts";
import { linesOf } from "../text/sections.ts";
import { type Splice, spliceLines } from "../text/splice.ts";
import { type BriefSection, briefHeadings, proseSections } from "./brief.ts";
import { criterionId, criterionLine, highestNumber, type PlacedCriterion } from "./criteria.ts";
import { type BriefKey, namesBriefSection } from "./layouts.ts";
import { type PlacedBrief, placeBrief } from "./read-brief.ts";
import { findUndiscussed, undiscussedLine } from "./undiscussed.ts";

export interface Amendment {
  addCriteria?: string[];
  changeCriteria?: Record<string, string>;
  removeCriteria?: string[];
  append?: Partial<Record<BriefSection, string>>;
  /** An empty text removes the section. */
  replace?: Partial<Record<BriefSection, string>>;
}

type Edit = (placed: PlacedBrief) => Splice[];

const ORDER = Object.keys(briefHeadings);

/** Throws if the brief cannot be read, because an edit could then land in the wrong place. */
export function editBrief(text: string, edit: Edit): string {
  const { value, findings } = placeBrief(text);
  if (!value) throw new Error(`The brief cannot be edited. Line ${errorsIn(findings).map(describeFinding)[0]}`);
  return spliceLines(text, edit(value));
}

export function rewritten(criterion: PlacedCriterion): Splice {
  return { from: criterion.line, count: criterion.lastLine - criterion.line + 1, lines: [criterionLine(criterion)] };
}

function lastFilled(lines: Line[]): Line | undefined {
  return lines.findLast(({ text }) => text.trim());
}

/** Adds lines to the end of a section, which is created in its usual place if the brief lacks it. */
function appended({ sections }: PlacedBrief, key: BriefKey, lines: string[]): Splice[] {
  if (!lines.some(Boolean)) return [];
  const own = sections.findLast((section) => section.key === key);
  const before = own ?? sections.findLast((each) => each.key && ORDER.indexOf(each.key) < ORDER.indexOf(key));
  const section = before ?? sections[0];
  const last = lastFilled(section?.lines ?? []) ?? section?.head;
  const from = (last ?? section?.lines.at(-1) ?? { number: 0 }).number + 1;
  const level = sections.find((each) => each.key)?.head?.heading?.level ?? 2;
  if (!own) return [{ from, count: 0, lines: ["", `${"#".repeat(level)} ${briefHeadings[key]}`, "", ...lines] }];
  const continuesList = [last?.text, lines[0]].every((text) => text?.startsWith("- "));
  return [{ from, count: 0, lines: continuesList ? lines : ["", ...lines] }];
}

/** The first section of that name gets the lines; with none, or for a repeated heading, the section goes. */
function replaced(placed: PlacedBrief, key: BriefKey, lines: string[]): Splice[] {
  const own = placed.sections.filter((section) => section.key === key);
  if (own.length === 0) return appended(placed, key, lines);
  return own.map(({ head, lines: old }, index) => {
    const kept = index === 0 && lines.some(Boolean);
    const heading = head?.text.trimStart().startsWith("#") ? head.text : `## ${briefHeadings[key]}`;
    return { from: head?.number ?? 1, count: old.length + 1, lines: kept ? [heading, "", ...lines, ""] : [] };
  });
}

function changeCriteria({ changeCriteria = {}, removeCriteria = [] }: Amendment): Edit {
  const changes = new Map(Object.entries(changeCriteria).map(([id, text]) => [criterionId(id), text]));
  const removed = new Set(removeCriteria.map(criterionId));
  return (placed) => {
    const unknown = [...changes.keys(), ...removed].find((id) => !placed.criteria.some((each) => each.id === id));
    if (unknown !== undefined) throw new Error(`The brief has no criterion ${quoted(unknown)}.`);
    const edits = placed.criteria.flatMap((criterion) => {
      const text = changes.get(criterion.id) ?? criterion.text;
      if (removed.has(criterion.id)) return { ...rewritten(criterion), lines: [] };
      if (text !== criterion.text) return rewritten({ ...criterion, text, done: false });
      // An id that comes from a position would move, so it is written down.
      return criterion.isLabelled ? [] : rewritten(criterion);
    });
    const notes = [...removed].map((id) => `<!-- ${id} was removed. Its id is not used again. -->`);
    return [...edits, ...appended(placed, "criteria", notes)];
  };
}

function addCriteria(texts: string[]): Edit {
  return (placed) => {
    const highest = highestNumber(linesOf(placed.sections, "criteria"));
    const lines = texts
      .filter((text) => text.trim())
      .map((text, index) => criterionLine({ id: `AC${highest + index + 1}`, text, done: false }));
    const last = placed.criteria.at(-1);
    return last ? [{ from: last.lastLine + 1, count: 0, lines }] : appended(placed, "criteria", lines);
  };
}

const dropUndiscussed: Edit = ({ sections }) => {
  const lines = linesOf(sections, "assumptions");
  const line = findUndiscussed(lines);
  const gap = line && lines[lines.indexOf(line) - 1]?.text.trim() === "" ? 1 : 0;
  return line ? [{ from: line.number - gap, count: 1 + gap, lines: [] }] : [];
};

const nameUndiscussed: Edit = (placed) => {
  const assumptions = linesOf(placed.sections, "assumptions");
  const line = undiscussedLine({ ...placed.brief.sections, assumptions: proseOf(assumptions) });
  const isLeftEmpty = !line && !lastFilled(assumptions);
  return isLeftEmpty ? replaced(placed, "assumptions", []) : appended(placed, "assumptions", [line]);
};

/**
 * Changes only the lines that the amendment is about. A changed criterion loses its tick, and no id is renumbered or
 * used twice. Throws if the brief cannot be read or has no criterion with a given id.
 */
export function amendBrief(briefText: string, amendment: Amendment): string {
  const sectionEdits = (texts: Amendment["append"], splice: typeof appended): Edit[] =>
    proseSections.flatMap((key) => {
      const text = texts?.[key];
      if (text === undefined) return [];
      return (placed: PlacedBrief) => splice(placed, key, escapeProse(text, namesBriefSection).split("\n"));
    });
  const prose = [...sectionEdits(amendment.replace, replaced), ...sectionEdits(amendment.append, appended)];
  const edits = [changeCriteria(amendment), addCriteria(amendment.addCriteria ?? [])];
  if (prose.length > 0) edits.push(dropUndiscussed, ...prose, nameUndiscussed);
  return edits.reduce(editBrief, briefText);
}
