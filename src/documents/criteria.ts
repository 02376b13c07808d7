import { BULLET, oneLine } from "../text/clean.ts";
import { errorAt, type Finding, quoted, warningAt } from "../text/finding.ts";
import { LIMITS } from "../text/limits.ts";
import { indentOf, isBlank, type Line } from "../text/lines.ts";
import { maskSpans } from "../text/markdown/spans.ts";
import type { Criterion } from "./brief.ts";

export interface PlacedCriterion extends Criterion {
  line: number;
  lastLine: number;
  /** False if the id is not written in the file, and was given by position. */
  isLabelled: boolean;
}

const MARKER = new RegExp(`^(?:${BULLET}(?:\\s+|(?=\\[))|[•・]|\\d{1,4}[.)]\\s+)`);
const CHECKBOX = /^(?:\[\s?([xX✓✔]?)\s?\](?!\()|([☐☑☒✅]))\s*/;
/** `AC1`, `**AC-1.2:**` or `(ac 3)`. Its groups are the id, and the mark that sets it off from the text. */
const AC_ID =
  /^[*_`[(]{0,2}(AC[ _-]?\d{1,6}(?:\.\d{1,6})*[a-z]?)(?![\p{L}\d])[*_`\])]{0,2}(\s?[:：.)|]|\s[-–—])?(?:\*\*(?=\s))?/iu;
/** `FR-3:` or `2.1:`, with the same groups. */
const OTHER_ID = /^[*_`]{0,2}((?:[A-Z]{1,4}-?)?\d{1,6}(?:\.\d{1,6})*[a-z]?)[*_`]{0,2}([:：])(?:\*\*)?(?=\s|$)/i;
/** A table, a rule, a line in emphasis or a lead-in, which nobody means as a criterion. */
const LAYOUT_ONLY = /^[|*_-]|[:：]$/;

const STRUCK = /~~[^~]{1,2000}~~|<(del|s|strike)>[^<]{1,2000}<\/\1>/g;
const REMARK =
  /^[^\p{L}\p{N}]*$|^[([–—-]|^\W*(?:dropped|removed|withdrawn|cancel+ed|obsolete|moved|deferred|postponed|see|later|won['’]?t|no longer|not (?:needed|now|any ?more)|out of scope)\b/iu;

/** The one spelling of a criterion's id, in a brief and in a task's `covers`. */
export function criterionId(typed: string): string {
  return typed.replace(/\s/g, "").toUpperCase();
}

export function criterionLine({ id, text, done }: Criterion): string {
  return `- [${done ? "x" : " "}] ${id}: ${oneLine(text)}`;
}

/** The highest `AC` number in a section, comments included: a removed criterion leaves its id in one. */
export function highestNumber(lines: Line[]): number {
  const numberIn = ({ text }: Line): number => Number(/\bAC[ _-]?(\d{1,6})/i.exec(text)?.[1] ?? 0);
  return lines.reduce((highest, line) => Math.max(highest, numberIn(line)), 0);
}

/** A list item, or a heading, table row or bare line that starts with an id. */
function itemOf(line: Line): (Criterion & { isClearlyNew: boolean }) | null {
  const whole = line.heading?.title ?? line.text.trim().replace(/^~~([-*+] (?:\[.\] )?)/, "$1~~");
  const isRow = whole.startsWith("|");
  const afterMarker = isRow ? whole.replace(/^\||\|$/g, "").trim() : whole.replace(line.heading ? "" : MARKER, "");
  const box = CHECKBOX.exec(afterMarker);
  const rest = afterMarker.slice(box?.[0].length);
  const isItem = !isRow && rest !== whole;
  const label = AC_ID.exec(rest) ?? (isItem ? OTHER_ID.exec(rest) : null);
  if (!isItem && !(label && (label[2] || line.heading))) return null;
  return {
    id: criterionId(label?.[1] ?? ""),
    text: rest.slice(label?.[0].length),
    done: /[^☐]/.test(box?.[1] ?? box?.[2] ?? ""),
    isClearlyNew: (label?.[2] !== undefined && AC_ID.test(rest)) || box !== null,
  };
}

/** What stands of a criterion in which something is struck through. Null when it is withdrawn as a whole. */
function unstruck({ text, isLabelled }: PlacedCriterion): string | null {
  const masked = maskSpans(text, "\0");
  const strikes = [...masked.matchAll(STRUCK)];
  const left = strikes.reduceRight(
    (rest, { index, 0: { length } }) => rest.slice(0, index) + rest.slice(index + length),
    text,
  );
  if (strikes[0]?.index !== 0) return oneLine(left);
  // After a whole that is struck comes either a new wording or a remark on why it went.
  const hasStruckId = !isLabelled && AC_ID.test(text.replace(/^~+|^<\w+>/, ""));
  return hasStruckId || REMARK.test(left.trim()) ? null : oneLine(left);
}

/** Reads the Acceptance criteria section. What is indented under a criterion, or wraps from it, belongs to it. */
export function readCriteria(lines: Line[]): { criteria: PlacedCriterion[]; findings: Finding[] } {
  const items: PlacedCriterion[] = [];
  const findings: Finding[] = [];
  let open: { item: PlacedCriterion; indent: number } | null = null;
  for (const line of lines.filter((each) => !isBlank(each))) {
    // A list that is indented as a whole is shown as code, but is still meant as the criteria.
    const isProse = line.kind === "text" && (!line.shownAs || line.shownAs === "indented-code");
    const found = isProse ? itemOf(line) : null;
    const indent = indentOf(line.text);
    const isNested = open !== null && indent >= open.indent + 2;
    const isWrapped = open?.item.lastLine === line.number - 1 && !line.heading;
    if (found && (found.isClearlyNew || !isNested)) {
      const { id, text, done } = found;
      const item = { id, text, done, line: line.number, lastLine: line.number, isLabelled: id !== "" };
      items.push(item);
      open = { item, indent: line.heading ? -2 : indent };
    } else if (open && !line.heading && (isNested || isWrapped || line.kind !== "text")) {
      open.item.text += ` ${line.text}`;
      open.item.lastLine = line.number;
    } else {
      open = null;
      if (line.kind !== "text" || line.heading || LAYOUT_ONLY.test(line.text.trim())) continue;
      const message = `${quoted(line.text.trim())} is not a list item, so it is no criterion. Write "- [ ] AC1: …".`;
      findings.push(warningAt(line.number, "stray-text", message));
    }
  }
  if (items.length > LIMITS.criteria) {
    const message = `The brief has more than ${LIMITS.criteria} criteria, which is the limit. Split the feature.`;
    return { criteria: [], findings: [errorAt(items[0]?.line ?? 1, "too-large", message)] };
  }
  const criteria = items
    .flatMap((item) => {
      const text = unstruck({ ...item, text: oneLine(item.text) });
      const hasRemark = text === null && !/(?:~~|>)\W*$/.test(item.text);
      const message = `${quoted(item.text.trim())} is struck through, so all of it is withdrawn. Give any new wording a line of its own.`;
      if (hasRemark) findings.push(warningAt(item.line, "struck-criterion", message));
      return text === null ? [] : { ...item, text };
    })
    .filter(({ isLabelled, text }) => isLabelled || text !== "");
  let next = highestNumber(lines);
  for (const criterion of criteria.filter(({ isLabelled }) => !isLabelled)) {
    criterion.id = `AC${++next}`;
    const message = `This criterion has no id and was read as ${criterion.id}. Write "${criterion.id}:" before it, so that the id stays.`;
    findings.push(warningAt(criterion.line, "criterion-id", message));
  }
  return { criteria, findings };
}
