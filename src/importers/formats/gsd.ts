import { paragraphs } from "../../text/layout.ts";
import { findAll, parsePlan } from "../gsd/elements.ts";
import { impliedBy, namesOf, type Position, positionOf } from "../gsd/order.ts";
import { readPlanFile } from "../gsd/plan.ts";
import { gsdFindings } from "../gsd/rules.ts";
import { baseName, folderOf, summaryOf } from "../names.ts";
import {
  type Format,
  type Group,
  newCriteria,
  type Outline,
  type Reference,
  type Spec,
  type Unit,
  warningIn,
} from "../outline.ts";
import { newBrief } from "../spec/sections.ts";
import { inNaturalOrder } from "../text/lists.ts";
import { textOf } from "../text/markdown.ts";
import { bodyOf, metaPlace, metaText, placeIn, type Source } from "../text/source.ts";

/** A bare `PLAN.md` without tasks, beside numbered plans, describes the phase. */
function isOverview(source: Source, { sources }: Unit): boolean {
  const hasSiblings = sources.some((other) => other !== source && folderOf(other.path) === folderOf(source.path));
  return (
    hasSiblings && /^plan\.md$/i.test(baseName(source.path)) && findAll(parsePlan(source.lines), "task").length === 0
  );
}

function positionsIn(unit: Unit): Position[] {
  const plans = unit.sources.filter((source) => !isOverview(source, unit));
  return (plans.length > 0 ? plans : unit.sources)
    .map(positionOf)
    .sort((first, second) => inNaturalOrder(first.id, second.id));
}

/** The truths of a phase are what it must achieve, so they serve as its criteria. */
function specOf(title: string, goal: string, groups: Group[]): Spec | undefined {
  const truths = groups.flatMap((group, index) => {
    for (const step of group.steps) step.serves.push(`truths ${index}`);
    return (group.settings.must_haves?.truths ?? []).map((text) => ({
      text,
      source: group.source,
      labels: [`truths ${index}`],
    }));
  });
  const criteria = newCriteria(truths.map(({ text }) => text));
  return truths.length > 0 ? { brief: newBrief({ title, criteria, sections: { goal } }), criteria: truths } : undefined;
}

/** A plan's tasks run in turn. The first waits for other plans, and the last answers to the plan's names. */
function chain(groups: Group[], position: Position, all: Position[]): void {
  const { source, dependsOn } = position;
  const link = (name: string): Reference => ({
    written: name,
    keys: [`#${name}`],
    source: metaPlace(source, "dependson"),
  });
  const waits = [...(dependsOn ?? []), ...impliedBy(position, all).map((other) => link(other.source.path))];
  for (const [index, group] of groups.entries()) {
    const isLast = index === groups.length - 1;
    group.names = isLast ? [...namesOf(position), `#${source.path}`] : [`#${source.path} ${index}`];
    group.after = index === 0 ? waits : [link(`${source.path} ${index - 1}`)];
  }
}

function read(unit: Unit): Outline {
  const positions = positionsIn(unit);
  const plans = positions.map((position) => {
    const { source } = position;
    const plan = readPlanFile(position);
    chain(plan.groups, position, positions);
    const summary = unit.beside.find(({ path }) => path.toLowerCase() === summaryOf(source.path).toLowerCase());
    if (!summary) return plan;
    for (const step of plan.groups.flatMap(({ steps }) => steps)) step.done = true;
    const message = `${baseName(summary.path)} says that this plan has run, so it counts as done. To run it again, import the plan's file alone.`;
    return { ...plan, findings: [warningIn(placeIn(source), "already-done", message)] };
  });
  const groups = plans.flatMap((plan) => plan.groups);
  const phase = metaText(unit.sources[0], "phase") || baseName(folderOf(unit.sources[0].path));
  const title =
    plans.length === 1
      ? (groups.find(({ settings }) => settings.kind === "auto") ?? groups[0])?.title
      : phase.replace(/^[\d.]+-/, "").replaceAll("-", " ");
  const goal = paragraphs(...plans.map(({ objective }) => objective));
  const overviews = unit.sources.filter((source) => !positions.some((position) => position.source === source));
  return {
    title,
    overview: goal,
    design: paragraphs(...overviews.map((source) => textOf(bodyOf(source)))),
    groups,
    spec: specOf(title ?? "", goal, groups),
    findings: plans.flatMap(({ findings }) => findings),
  };
}

export const gsd: Format = {
  name: "gsd",
  holds: "plan",
  spansFiles: true,
  hasFields: true,
  recognises: ({ lines, meta, path, title }) =>
    lines.some(({ kind, text }) => kind === "text" && /^ *(- |<tasks> *)?<(task|objective)([\s>]|$)/i.test(text)) ||
    (meta.has("phase") && ["plan", "wave", "filesmodified"].some((key) => meta.has(key))) ||
    /^plan \d+-\d+:/i.test(title) ||
    /(^|\/)(\d[\d.]*-\d+(-\w+)?-PLAN|(phases|quick)\/\d[^/]*\/([^/]*-)?PLAN)\.md$/.test(path),
  read,
  rules: (unit) => gsdFindings(positionsIn(unit)),
};
