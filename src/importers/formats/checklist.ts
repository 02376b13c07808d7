import { readHeadedSteps, stepHeadings } from "../checklist/headed.ts";
import { ancestorsOf, type Item, idPattern, isNumberedBy, itemsOf, NUMBER_ID } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import { withStatedOrder } from "../checklist/stated-order.ts";
import type { Format } from "../outline.ts";
import { isCriteriaHeading } from "../spec/criteria.ts";
import { readSpec } from "../spec/sections.ts";
import { blocksOf, withHeadings } from "../text/markdown.ts";
import type { Source } from "../text/source.ts";

/** `A1`, `AUTH-12`, `DB.3`, `#4`. */
const LETTER_ID = idPattern(String.raw`(?:[A-Z]{1,10}[-_.]?|#)\d{1,5}(?:[.-]\d{1,4}){0,3}[a-z]?`);
const NO_ID = /(?!)/;

function isCriterion(item: Item): boolean {
  return ancestorsOf(item).some(({ mark, title }) => mark === null && isCriteriaHeading(title));
}

function stepBoxes(source: Source): Item[] {
  return itemsOf(source.lines, NO_ID).filter((item) => item.mark !== null && item.title && !isCriterion(item));
}

/** Whether the steps are headings, and any checkboxes stand apart from them, as a closing list of checks does. */
function hasHeadedSteps(source: Source): boolean {
  const headings = new Set(stepHeadings(source).map(({ line }) => line));
  return (
    headings.size > 0 && !stepBoxes(source).some((item) => ancestorsOf(item).some(({ line }) => headings.has(line)))
  );
}

/** Any other plan in Markdown. Every checkbox is a step, with or without an id, unless it is a criterion. */
export const checklist: Format = {
  name: "checklist",
  holds: "plan",
  recognises: (source) => stepBoxes(source).length > 0 || hasHeadedSteps(source),
  read({ sources: [source] }) {
    const own = readSpec(source, withHeadings(blocksOf(source.lines, isCriteriaHeading)));
    const spec = own.criteria.length > 0 ? own : undefined;
    if (hasHeadedSteps(source)) return { ...readHeadedSteps(source), spec };
    const ids = [NUMBER_ID, LETTER_ID].find((pattern) => isNumberedBy(source.lines, pattern)) ?? NO_ID;
    // Where every outermost item has an id, the checkboxes under them are details.
    const needsId = itemsOf(source.lines, ids).every(
      (item) => item.mark === null || isCriterion(item) || [item, ...ancestorsOf(item)].some(({ id }) => id),
    );
    const outline = readChecklist(source, { ids, needsId, isAside: isCriterion });
    return { ...withStatedOrder(source, outline), spec };
  },
};
