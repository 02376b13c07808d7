import type { Finding } from "../text/finding.ts";
import { ImportError } from "./failure.ts";
import { request } from "./formats/request.ts";
import { spec } from "./formats/specs.ts";
import { baseName, folderOf, SPEC_NAME, summaryOf, TASK_LIST } from "./names.ts";
import { type Format, type Outline, type Unit, warningIn } from "./outline.ts";
import { liesBeside } from "./source-paths.ts";
import { joinSpecs } from "./spec/sections.ts";
import { formats } from "./table.ts";
import { indexBy } from "./text/lists.ts";
import { openSource, placeIn, type Source, type SourceFile } from "./text/source.ts";

function briefFormatOf(source: Source): Format | undefined {
  return formats.find((format) => format.holds === "brief" && format.recognises(source));
}

/** A spec may hold checkboxes of its own, such as a review checklist. They do not make it a plan. */
export function formatOf(source: Source): Format | undefined {
  const format = formats.find(({ recognises }) => recognises(source));
  return format?.name === "checklist" && SPEC_NAME.test(baseName(source.path))
    ? (briefFormatOf(source) ?? format)
    : format;
}

/** The named file, unless it only describes a plan. Otherwise every file but those that do. */
function subjectsOf(path: string, sources: Source[]): Source[] {
  const lists = sources.filter((source) => TASK_LIST.test(baseName(source.path)));
  const summaries = new Set(
    sources.flatMap((source) => (/plan\.md$/i.test(source.path) ? summaryOf(source.path) : [])),
  );
  const subjects = sources.filter(
    (source) => !summaries.has(source.path) && !lists.some((list) => liesBeside(source.path, list.path)),
  );
  const named = subjects.find((source) => source.path === path);
  return named ? [named] : subjects;
}

function unitOf(format: Format, members: Unit["sources"], sources: Source[]): Unit {
  const isBeside = (other: Source): boolean =>
    !members.includes(other) &&
    members.some((member) => liesBeside(other.path, member.path) || summaryOf(member.path) === other.path);
  return { format, sources: members, beside: format.holds === "plan" ? sources.filter(isBeside) : [] };
}

/** Sorts files into the plans, briefs and backlogs that they make. `path` is what the person named. */
function unitsOf(path: string, sources: Source[]): { units: Unit[]; findings: Finding[] } {
  const found = subjectsOf(path, sources).map((source) => ({ source, format: formatOf(source) }));
  const plans = found.filter(({ format }) => format?.holds === "plan");
  const own = found.filter(
    ({ source, format }) =>
      format?.holds === "plan" || !plans.some((plan) => liesBeside(source.path, plan.source.path)),
  );
  const together = indexBy(own, ({ source, format }) => [
    format?.spansFiles
      ? `${format.name} ${folderOf(folderOf(source.path.replace(/archive\/(?=(tasks|drafts)\/)/, "")))}`
      : source.path,
  ]);
  const units = [...together.values()].flatMap(([{ format, source }, ...others]) =>
    format ? unitOf(format, [source, ...others.map((other) => other.source)], sources) : [],
  );
  const requests = own.filter(({ source }) => units.length === 0 && request.recognises(source));
  if (requests.length > 0)
    return { units: requests.map(({ source }) => unitOf(request, [source], sources)), findings: [] };
  const message = "This file is in no format that can be imported, and was left out.";
  const findings = own
    .filter(({ format }) => !format)
    .map(({ source }) => warningIn(placeIn(source), "unrecognised", message));
  return { units, findings };
}

/** The units in the files. Throws unless there is at least one. */
export function findUnits(path: string, files: SourceFile[]): { units: [Unit, ...Unit[]]; findings: Finding[] } {
  const shown = path || ".";
  if (files.length === 0)
    throw new ImportError(
      "not-found",
      `There is no plan, spec or backlog at ${shown}. Name its file, or the folder that holds it.`,
    );
  const named = files.filter((file) => file.path === path);
  if ((named.length > 0 ? named : files).every(({ text }) => text.trim() === ""))
    throw new ImportError("empty", `${shown} is empty. Write the steps as "- [ ] what to do", or name another file.`);
  const {
    units: [first, ...others],
    findings,
  } = unitsOf(path, files.map(openSource));
  if (first) return { units: [first, ...others], findings };
  throw new ImportError(
    "unrecognised",
    `${shown} has no checkboxes, headed steps or criteria, and is no Markdown with enough text to plan from, so it is in no format that can be imported. Write the steps as "- [ ] what to do", or name another file.`,
  );
}

/** Reads a unit. A spec that lies beside a plan becomes its brief. */
export function readUnit(unit: Unit): Outline {
  const outline = unit.format.read(unit);
  const specFiles = unit.beside.filter(({ path }) => SPEC_NAME.test(baseName(path)));
  const specs = specFiles.flatMap((source) => {
    const format = briefFormatOf(source) ?? (/\.md$/i.test(source.path) ? spec : undefined);
    return format?.read({ format, sources: [source], beside: [] }).spec ?? [];
  });
  const opening = [...unit.sources, ...specFiles].flatMap(({ findings }) => findings);
  const brief = specs.length === 1 ? specs[0] : joinSpecs(specs);
  return { ...outline, spec: brief ?? outline.spec, findings: [...opening, ...outline.findings] };
}
