import { type Brief, type BriefSection, type Priority, workTypeSchema } from "../../documents/brief.ts";
import { paragraphs } from "../../text/layout.ts";
import type { Line } from "../../text/lines.ts";
import type { BacklogItem, Spec } from "../outline.ts";
import { blocksOf, headingName, outside, textOf, withHeadings } from "../text/markdown.ts";
import { bodyOf, metaText, type Source } from "../text/source.ts";
import { criteriaIn, isCriteriaHeading } from "./criteria.ts";

/** Where each heading's text goes. The rest is background, and goes under Intent with its heading. */
const SECTION_BY_HEADING: [BriefSection, RegExp][] = [
  ["non_goals", /^(explicit(ly)? )?(non ?goals?|out of scope|not in scope)/],
  ["goal", /^(goals?|objectives?|description|summary|overview|task|purpose|what changes|introduction|scope)$/],
  ["intent", /^(intent|why|rationale|problem( statement)?|motivation|context|background)$/],
  ["constraints", /^(technical )?constraints|^dependencies|^risks|^edge cases/],
  ["preferences", /^preferences/],
  ["non_functional", /^non ?functional|^success metrics|^performance/],
  ["contracts", /^(interface |api )?contracts?|^interfaces?$|^api( endpoints)?$|^(key )?entities|^data model/],
  ["test_infrastructure", /^test(ing|s)?( infrastructure| scenarios| strategy| plan)?$|^validation checklist/],
  ["research", /^research( plan)?$/],
  ["assumptions", /^(open questions.*|assumptions|clarifications)$/],
  ["prior_attempts", /^prior attempts/],
];

const TITLE_LABEL =
  /^(feature specification|requirements( document)?|specification|spec|change|proposal|task|brief)( ?[:：–—-] |$)/i;

export function newBrief(brief: Partial<Brief>): Brief {
  const sections = Object.fromEntries(Object.entries(brief.sections ?? {}).filter(([, text]) => text));
  return {
    issue: null,
    title: "",
    type: "feature",
    priority: "medium",
    mode: "standard",
    criteria: [],
    ...brief,
    sections,
  };
}

function priorityOf(text: string): Priority | undefined {
  const patterns: [Priority, RegExp][] = [
    ["critical", /^\W*(p0|critical|urgent)\b/i],
    ["high", /^\W*(p1|high)\b/i],
    ["medium", /^\W*(p2|medium|normal)\b/i],
    ["low", /^\W*(p[3-9]|low)\b/i],
  ];
  return patterns.find(([, pattern]) => pattern.test(text.slice(0, 40)))?.[0];
}

export function backlogPriority(text: string): BacklogItem["priority"] {
  const priority = priorityOf(text);
  return priority ? ({ critical: "high", high: "high", medium: "normal", low: "low" } as const)[priority] : null;
}

function sectionFor(title: string): BriefSection | undefined {
  return SECTION_BY_HEADING.find(([, pattern]) => pattern.test(headingName(title)))?.[0];
}

function sectionsOf(prose: Line[]): Brief["sections"] {
  const blocks = blocksOf(prose, (title, level) => level <= 3 && sectionFor(title) !== undefined);
  const sections: Brief["sections"] = {};
  for (const block of blocks) {
    const [home = "intent", text] = [sectionFor(block.title), textOf(block.lines)];
    const isAlone = !sections[home] && !/^(dependencies|risks|edge)/i.test(block.title);
    if (text) sections[home] = paragraphs(sections[home], !isAlone && `**${block.title}**`, text);
  }
  sections.intent = paragraphs(sections.intent, textOf(outside(prose, blocks)));
  return sections;
}

/** Reads any spec in Markdown as a brief. `lines` narrows it to a part of the file. */
export function readSpec(source: Source, lines: Line[] = bodyOf(source)): Spec {
  const found = criteriaIn(source, lines);
  const listed = new Set(found.flatMap((criterion) => criterion.lines));
  const prose = lines.filter((line) => !listed.has(line) && !(line.heading && isCriteriaHeading(line.heading.title)));
  const type = metaText(source, "type")
    .toLowerCase()
    .replace(/^(bug)?fix$/, "bug");
  // Other text may refer to a criterion by the id that its author gave it.
  const keepsIds = new Set(found.map(({ id }) => id).filter((id) => id.startsWith("AC"))).size === found.length;
  const brief = newBrief({
    title: (source.title || metaText(source, "title") || metaText(source, "task")).replace(TITLE_LABEL, ""),
    type: workTypeSchema.catch("feature").parse(type),
    priority: priorityOf(metaText(source, "priority")) ?? "medium",
    criteria: found.map(({ id, text, done }, index) => ({ id: keepsIds ? id : `AC${index + 1}`, text, done })),
    sections: sectionsOf(prose),
  });
  return { brief, criteria: found.map(({ source: place, labels }) => ({ source: place, labels })) };
}

/** The criteria that a plan holds itself, if any. */
export function specWithin(source: Source): Spec | undefined {
  const own = readSpec(source, withHeadings(blocksOf(source.lines, isCriteriaHeading)));
  return own.criteria.length > 0 ? own : undefined;
}

/** Several specs of one change as one brief, with the criteria numbered through. */
export function joinSpecs([first, ...others]: Spec[]): Spec | undefined {
  if (!first) return undefined;
  const all = [first, ...others];
  const sections: Brief["sections"] = {};
  for (const [home] of SECTION_BY_HEADING) sections[home] = paragraphs(...all.map(({ brief }) => brief.sections[home]));
  const criteria = all
    .flatMap(({ brief }) => brief.criteria)
    .map((criterion, index) => ({ ...criterion, id: `AC${index + 1}` }));
  return { brief: newBrief({ ...first.brief, sections, criteria }), criteria: all.flatMap((spec) => spec.criteria) };
}
