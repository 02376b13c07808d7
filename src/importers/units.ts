import type { Finding } from "../documents/finding.ts";
import { spec } from "./formats/specs.ts";
import { baseName, folderOf, SPEC_NAME, summaryOf, TASK_LIST } from "./names.ts";
import { type Format, type Outline, type Unit, warningIn } from "./outline.ts";
import { liesBeside } from "./source-paths.ts";
import { joinSpecs } from "./spec/sections.ts";
import { formats } from "./table.ts";
import { indexBy } from "./text/lists.ts";
import { placeIn, type Source } from "./text/source.ts";

function briefFormatOf(source: Source): Format | undefined {
  return formats.find((format) => format.holds === "brief" && format.recognises(source));
}

/** A spec may hold checkboxes of its own, such as a review checklist. They do not make it a plan. */
function formatOf(source: Source): Format | undefined {
  const format = formats.find(({ recognises }) => recognises(source));
  return format?.name === "checklist" && SPEC_NAME.test(baseName(source.path))
    ? (briefFormatOf(source) ?? format)
    : format;
}

/** Sorts files into the plans, briefs and backlogs that they make. `path` is what the person named. */
export function unitsOf(path: string, sources: Source[]): { units: Unit[]; findings: Finding[] } {
  const named = sources.find((source) => source.path === path);
  const lists = sources.filter((source) => TASK_LIST.test(baseName(source.path)));
  const summaries = new Set(
    sources.flatMap((source) => (/plan\.md$/i.test(source.path) ? summaryOf(source.path) : [])),
  );
  const isCompanion = (source: Source): boolean =>
    summaries.has(source.path) || lists.some((list) => liesBeside(source.path, list.path));
  const subjects = named && !isCompanion(named) ? [named] : sources.filter((source) => !isCompanion(source));
  const found = subjects.map((source) => ({ source, format: formatOf(source) }));
  const plans = found.filter(({ format }) => format?.holds === "plan");
  const own = found.filter(
    ({ source, format }) =>
      format?.holds === "plan" || !plans.some((plan) => liesBeside(source.path, plan.source.path)),
  );
  const together = indexBy(own, ({ source, format }) => [
    format?.spansFiles ? `${format.name} ${folderOf(folderOf(source.path))}` : source.path,
  ]);
  const units = [...together.values()].flatMap(([first, ...others]): Unit[] => {
    if (!first?.format) return [];
    const members: Unit["sources"] = [first.source, ...others.map(({ source }) => source)];
    const isBeside = (other: Source): boolean =>
      !members.includes(other) &&
      members.some((member) => liesBeside(other.path, member.path) || summaryOf(member.path) === other.path);
    return [
      { format: first.format, sources: members, beside: first.format.holds === "plan" ? sources.filter(isBeside) : [] },
    ];
  });
  const message = "This file is in no format that can be imported, and was left out.";
  const findings = own
    .filter(({ format }) => !format)
    .map(({ source }) => warningIn(placeIn(source), "unrecognised", message));
  return { units, findings };
}

/** Reads a unit. A spec that lies beside a plan becomes its brief. */
export function readUnit(unit: Unit): Outline {
  const outline = unit.format.read(unit);
  const specs = unit.beside
    .filter(({ path }) => SPEC_NAME.test(baseName(path)))
    .flatMap((source) => {
      const format = briefFormatOf(source) ?? (/\.md$/i.test(source.path) ? spec : undefined);
      return format?.read({ format, sources: [source], beside: [] }).spec ?? [];
    });
  const opening = [...unit.sources, ...unit.beside.filter(({ path }) => SPEC_NAME.test(baseName(path)))].flatMap(
    ({ findings }) => findings,
  );
  const brief = specs.length === 1 ? specs[0] : joinSpecs(specs);
  return { ...outline, spec: brief ?? outline.spec, findings: [...opening, ...outline.findings] };
}
