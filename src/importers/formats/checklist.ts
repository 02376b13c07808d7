import { type Finding, quoted } from "../../text/finding.ts";
import type { Line } from "../../text/lines.ts";
import { PHASE } from "../checklist/batches.ts";
import { isClosingHeading, partHeadings, readHeadedSteps, stepHeadings } from "../checklist/headed.ts";
import { ancestorsOf, type Item, idPattern, isNumberedBy, itemsOf, NUMBER_ID } from "../checklist/items.ts";
import { linesOf } from "../checklist/layout.ts";
import { readChecklist } from "../checklist/read.ts";
import { withStatedOrder } from "../checklist/stated-order.ts";
import { type Format, warningIn } from "../outline.ts";
import { isCriteriaHeading } from "../spec/criteria.ts";
import { specWithin } from "../spec/sections.ts";
import { unique } from "../text/lists.ts";
import { placeIn, type Source } from "../text/source.ts";

/** `A1`, `AUTH-12`, `DB.3`, `#4`. */
const LETTER_ID = idPattern(String.raw`(?:[A-Z]{1,10}[-_.]?|#)\d{1,5}(?:[.-]\d{1,4}){0,3}[a-z]?`);
const NO_ID = /(?!)/;
const NAMES_WORK = /task|to.?do|step|work|implement|progress|phase|\d/i;
const SMALLEST_SHARE = 0.2;

function isCriterion(item: Item): boolean {
  return ancestorsOf(item).some(({ mark, title }) => mark === null && isCriteriaHeading(title));
}

/** In a long text, a few boxes under a heading that does not call them work are as likely reminders or questions. */
function areAside(source: Source, boxes: Item[]): boolean {
  const headings = unique(boxes.flatMap(ancestorsOf)).filter(
    ({ mark, title }) => mark === null && title !== source.title,
  );
  if (headings.length === 0 || headings.some(({ title }) => NAMES_WORK.test(title))) return false;
  const written = (lines: Line[]): number => lines.filter(({ text }) => text.trim()).length;
  const theirs = written(unique(headings.flatMap((item) => linesOf(source, item))));
  return theirs < written(source.lines) * SMALLEST_SHARE;
}

/** The checkboxes that are work, and not criteria or the checks that close a plan. */
function workBoxes(source: Source): Item[] {
  const isCheck = (item: Item): boolean =>
    ancestorsOf(item).some(({ mark, title }) => mark === null && title !== source.title && isClosingHeading(title));
  const boxes = itemsOf(source.lines, NO_ID).filter(
    (item) => item.mark !== null && item.title && !isCriterion(item) && !isCheck(item),
  );
  return areAside(source, boxes) ? [] : boxes;
}

function withoutBoxes(headings: Item[], boxes: Item[]): Item[] {
  const around = new Set(boxes.flatMap((box) => [box, ...ancestorsOf(box)]).map(({ line }) => line));
  return headings.filter(({ line }) => !around.has(line));
}

/** The headings that are the steps. There are none where checkboxes are. */
function headedSteps(source: Source): Item[] {
  const [headings, boxes] = [stepHeadings(source), workBoxes(source)];
  if (headings.length === 0) return boxes.length === 0 ? partHeadings(source) : [];
  return withoutBoxes(headings, boxes).length > headings.length / 2 ? headings : [];
}

/** Among steps or phases that have checkboxes, one without would be passed over. */
function passedOver(source: Source): Finding[] {
  const headings = [...stepHeadings(source), ...partHeadings(source)];
  const boxes = itemsOf(source.lines, NO_ID).filter(({ mark }) => mark !== null);
  // A phase is often described in one place, and listed with its boxes in another.
  const numberOf = ({ title }: Item): string => /^\D*\d+/.exec(title)?.[0] ?? title;
  const without = withoutBoxes(headings, boxes);
  const listed = new Set(headings.filter((item) => !without.includes(item)).map(numberOf));
  const bare = without.filter((item) => !PHASE.test(item.title) || !listed.has(numberOf(item)));
  return (without.length < headings.length ? bare : []).map(({ line, title }) => {
    const message = `${quoted(title)} has no checkbox, so it is kept as text and is no step. Give it one if it is work to do.`;
    return warningIn(placeIn(source, line), "no-checkbox", message);
  });
}

/** Any other plan whose steps are beyond doubt: checkboxes, with or without ids, or else numbered headings. */
export const checklist: Format = {
  name: "checklist",
  holds: "plan",
  recognises: (source) => workBoxes(source).length > 0 || headedSteps(source).length > 0,
  read({ sources: [source] }) {
    const spec = specWithin(source);
    const headings = headedSteps(source);
    if (headings.length > 0) return { ...readHeadedSteps(source, headings), spec };
    const ids = [NUMBER_ID, LETTER_ID].find((pattern) => isNumberedBy(source.lines, pattern)) ?? NO_ID;
    // Where every outermost item has an id, the checkboxes under them are details.
    const needsId = itemsOf(source.lines, ids).every(
      (item) => item.mark === null || isCriterion(item) || [item, ...ancestorsOf(item)].some(({ id }) => id),
    );
    const outline = withStatedOrder(source, readChecklist(source, { ids, needsId, isAside: isCriterion }));
    return { ...outline, spec, findings: [...outline.findings, ...passedOver(source)] };
  },
};
