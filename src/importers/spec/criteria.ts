import { readCriteria } from "../../documents/criteria.ts";
import { oneLine } from "../../text/clean.ts";
import type { Line } from "../../text/lines.ts";
import { checkCount } from "../failure.ts";
import { keyOf, type Place } from "../outline.ts";
import { type Block, blocksOf, fieldOf, headingName, textOf, titleOf } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";

const CRITERIA_HEADING =
  /^(acceptance (criteria|scenarios|tests)|success criteria|definition of done|受け?入れ?(基準|条件)|验收(标准|场景)|수용 기준|crit[eé]rios de ace\p{L}+|akzeptanzkriterien)$/u;

/** Kiro's `Requirement 2` and Spec Kit's `User Story 2`, by which steps name what they serve. */
const OWNER = /^(?:(user story)|requirement|要件|需求) ?(\d{1,3})/i;
/** A translated story is known by the priority that closes its heading. */
const STORY = /^(\D{1,30})(\d{1,3}).*[(（][^()]{0,20}\bP\d[)）]/;
/** Whatever the language, a story's scenarios are numbered and start with a keyword in bold. */
const SCENARIO_ITEM = /^\d{1,3}\. +\*\*/;
const SCENARIO = /^scenario ?[:：]/i;

interface FoundCriterion {
  /** Empty if none is written. */
  id: string;
  text: string;
  done: boolean;
  source: Place;
  labels: string[];
  lines: Line[];
}

export function isCriteriaHeading(title: string): boolean {
  return CRITERIA_HEADING.test(headingName(title));
}

function listed(source: Source, lines: Line[], owner: string): FoundCriterion[] {
  const [, story, number] = OWNER.exec(owner) ?? STORY.exec(owner) ?? [];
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
      labels: [...owners, ...(isLabelled || !number ? [id.replace(/^AC[-_]/, "AC")] : []), "all"].map(keyOf),
      lines: source.lines.slice(line - 1, lastLine),
    };
  });
}

/** OpenSpec's scenarios, other than those of requirements that the change removes. */
function scenariosIn(lines: Line[]): Block[] {
  const removed = new Set(
    blocksOf(lines, (title) => /^removed requirements/i.test(title)).flatMap((block) => block.lines),
  );
  return blocksOf(lines, (title) => SCENARIO.test(title)).filter(({ head }) => !removed.has(head));
}

function fromScenario(source: Source, { head, title, lines }: Block): FoundCriterion {
  const text = oneLine(`${titleOf(title.replace(SCENARIO, ""))}: ${textOf(lines).replace(/^- |\*\*/gm, "")}`);
  return { id: "", text, done: false, source: placeIn(source, head), labels: [], lines: [head, ...lines] };
}

/** The criteria of a spec: lists under their heading or bold label, and OpenSpec's scenarios. */
export function criteriaIn(source: Source, lines: Line[]): FoundCriterion[] {
  const owners = blocksOf(lines, (title) => OWNER.test(title) || STORY.test(title));
  const ownerAt = new Map(owners.flatMap(({ title, lines: own }) => own.map((line) => [line, title] as const)));
  const headed = blocksOf(lines, isCriteriaHeading);
  const inHeaded = new Set(headed.flatMap((block) => block.lines));
  const labelled = (owners.length > 0 ? owners : [{ title: "", lines }]).flatMap((block) => {
    const others = block.lines.filter((line) => !inHeaded.has(line));
    const field = fieldOf(others, CRITERIA_HEADING);
    const isUnlabelled = field.length === 0 && others.length === block.lines.length && STORY.test(block.title);
    const first = isUnlabelled ? others.findIndex(({ text }) => SCENARIO_ITEM.test(text)) : -1;
    const scenarios = first < 0 ? [] : others.slice(first).filter(({ text }) => /^(\d| +\S)/.test(text));
    return listed(source, [...field, ...scenarios], block.title);
  });
  const found = [
    ...headed.flatMap((block) => listed(source, block.lines, ownerAt.get(block.head) ?? "")),
    ...labelled,
    ...scenariosIn(lines).flatMap((block) => (inHeaded.has(block.head) ? [] : fromScenario(source, block))),
  ];
  return found.filter(({ text }) => text).sort((first, second) => first.source.line - second.source.line);
}
