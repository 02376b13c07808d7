import { type Finding, quoted, type Reading, readingOf, warningAt } from "../text/finding.ts";
import { proseOf } from "../text/prose.ts";
import { linesOf, type Section, splitSections } from "../text/sections.ts";
import { closest } from "../text/suggest.ts";
import { type Brief, briefHeadings, modeSchema, prioritySchema, proseSections, workTypeSchema } from "./brief.ts";
import { type PlacedCriterion, readCriteria } from "./criteria.ts";
import { frontMatterSchema, openDocument } from "./front-matter.ts";
import { type BriefKey, briefLayout } from "./layouts.ts";
import { notesIn } from "./notes.ts";
import { findUndiscussed } from "./undiscussed.ts";

const briefFrontMatter = frontMatterSchema.extend({
  type: workTypeSchema.default("feature"),
  priority: prioritySchema.default("medium"),
  mode: modeSchema.default("standard"),
});

/** A brief with the places of its parts, for lint and for edits. */
export interface PlacedBrief {
  brief: Brief;
  sections: Section<BriefKey>[];
  criteria: PlacedCriterion[];
}

function unknownSection({ key, head }: Section<BriefKey>): Finding[] {
  if (key || !head?.heading) return [];
  const known = Object.values(briefHeadings);
  const meant = closest(head.heading.title, known);
  const advice = meant ? `Did you mean "${meant}"?` : `Move its text under one of: ${known.join(", ")}.`;
  const message = `A brief has no section ${quoted(head.heading.title)}, so agents get it only as a note, and nothing checks it. ${advice}`;
  return [warningAt(head.number, "unknown-section", message)];
}

/** A subheading that names a section starts it. Among the criteria, so does a line that is only that name. */
function splitAtNames(section: Section<BriefKey>): Section<BriefKey>[] {
  const parts: Section<BriefKey>[] = [{ ...section, lines: [] }];
  for (const line of section.lines) {
    const isLabel = section.key === "criteria" && line.kind === "text" && /^(?:\*\*|__|\p{L})/u.test(line.text);
    const title = line.heading?.title ?? (isLabel ? line.text.trim() : "");
    const key = briefLayout.keyOf(title);
    if (key && key !== parts.at(-1)?.key) parts.push({ key, head: line, lines: [] });
    else parts.at(-1)?.lines.push(line);
  }
  return parts;
}

export function placeBrief(text: string): Reading<PlacedBrief> {
  const { data, body, findings } = openDocument(text, briefFrontMatter);
  if (!data) return { value: null, findings };
  const sections = splitSections(body, briefLayout.keyOf, data.title).flatMap(splitAtNames);
  const { criteria, findings: criteriaFindings } = readCriteria(linesOf(sections, "criteria"));
  const undiscussed = findUndiscussed(linesOf(sections, "assumptions"));
  const prose = proseSections.map((key) => [
    key,
    proseOf(linesOf(sections, key).filter((line) => line !== undiscussed)),
  ]);
  const brief: Brief = {
    issue: data.issue ?? null,
    title: data.title ?? sections[0]?.head?.heading?.title ?? "",
    type: data.type,
    priority: data.priority,
    mode: data.mode,
    criteria: criteria.map(({ id, text, done }) => ({ id, text, done })),
    sections: Object.fromEntries(prose.filter(([, markdown]) => markdown)),
    ...notesIn(sections),
  };
  const unknown = sections.slice(1).flatMap(unknownSection);
  return readingOf({ brief, sections, criteria }, [...findings, ...unknown, ...criteriaFindings]);
}

/** Reads the structure only. Whether the brief is good enough to build from is `lintBrief`'s question. */
export function readBrief(text: string): Reading<Brief> {
  const { value, findings } = placeBrief(text);
  return { value: value?.brief ?? null, findings };
}
