import { readCriteria } from "../../documents/criteria.ts";
import { oneLine } from "../../documents/text/clean.ts";
import type { Line } from "../../documents/text/lines.ts";
import { checkCount } from "../failure.ts";
import { keyOf, type Place } from "../outline.ts";
import { blocksOf, fieldOf, headingName, textOf, titleOf } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";

export const CRITERIA_HEADING =
  /^(acceptance (criteria|scenarios|tests)|success criteria|definition of done|受け?入れ?(基準|条件)|验收(标准|场景)|수용 기준|crit[eé]rios de ace\p{L}+|akzeptanzkriterien)$/u;

/** Kiro's `Requirement 2` and Spec Kit's `User Story 2`, by which steps name what they serve. */
const OWNER = /^(?:(user story)|requirement|要件|需求) ?(\d{1,3})/i;

export interface FoundCriterion {
  /** Empty if none is written. */
  id: string;
  text: string;
  done: boolean;
  source: Place;
  labels: string[];
  lines: Line[];
}

function listed(source: Source, lines: Line[], owner: string): FoundCriterion[] {
  const [, story, number] = OWNER.exec(owner) ?? [];
  const { criteria, findings } = readCriteria(lines);
  if (findings.some(({ rule }) => rule === "too-large")) checkCount(source.path, Number.POSITIVE_INFINITY, "criteria");
  return criteria.map(({ id, text, done, line, lastLine, isLabelled }, index) => {
    const owners = number ? (story ? [`us${number}`] : [number, `${number}.${index + 1}`]) : [];
    const isOwnId = isLabelled && !id.startsWith("AC");
    return {
      id: isLabelled ? id : "",
      text: isOwnId ? `${text} (${id})` : text,
      done,
      source: placeIn(source, line),
      labels: [...owners, ...(isLabelled ? [id] : [])].map(keyOf),
      lines: source.lines.slice(line - 1, lastLine),
    };
  });
}

/** The criteria of a spec: lists under their heading or bold label, and OpenSpec's scenarios. */
export function criteriaIn(source: Source, lines: Line[]): FoundCriterion[] {
  const owners = blocksOf(lines, (title) => OWNER.test(title));
  const ownerAt = new Map(owners.flatMap(({ title, lines: own }) => own.map((line) => [line, title] as const)));
  const headed = blocksOf(lines, (title) => CRITERIA_HEADING.test(headingName(title)));
  const removed = new Set(
    blocksOf(lines, (title) => /^removed requirements/i.test(title)).flatMap((block) => block.lines),
  );
  const scenarios = blocksOf(lines, (title) => /^scenario ?[:：]/i.test(title)).filter(
    ({ head }) => !removed.has(head),
  );
  const inHeaded = new Set(headed.flatMap((block) => block.lines));
  const labelled = (owners.length > 0 ? owners : [{ title: "", lines }]).flatMap((block) => {
    const field = fieldOf(
      block.lines.filter((line) => !inHeaded.has(line)),
      CRITERIA_HEADING,
    );
    return listed(source, field, block.title);
  });
  const found = [
    ...headed.flatMap((block) => listed(source, block.lines, ownerAt.get(block.head) ?? "")),
    ...labelled,
    ...scenarios
      .filter(({ head }) => !inHeaded.has(head))
      .map(({ head, title, lines: own }) => ({
        id: "",
        text: oneLine(`${titleOf(title.slice(9))}: ${textOf(own).replace(/^- |\*\*/gm, "")}`),
        done: false,
        source: placeIn(source, head),
        labels: [],
        lines: [head, ...own],
      })),
  ];
  return found.filter(({ text }) => text).sort((first, second) => first.source.line - second.source.line);
}
