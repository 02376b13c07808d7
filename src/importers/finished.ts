import type { Finding } from "../text/finding.ts";
import { bullets, paragraphs } from "../text/layout.ts";
import { type Outline, type Spec, type Step, warningIn } from "./outline.ts";

/** The ids of the criteria that some steps name. */
export function coveredBy(steps: Step[], spec: Spec | undefined): string[] {
  const served = new Set(steps.flatMap(({ serves }) => serves));
  return (spec?.brief.criteria ?? [])
    .filter((_, index) => spec?.criteria[index]?.labels.some((label) => served.has(label)))
    .map(({ id }) => id);
}

/** In a plan that is half done, a criterion that is ticked or that only finished steps serve is not demanded again. */
export function withoutFinishedCriteria(outline: Outline): Outline {
  const { spec, groups = [] } = outline;
  const steps = groups.flatMap((group) => group.steps);
  const open = steps.filter(({ done }) => !done);
  if (!spec || open.length === 0 || open.length === steps.length || outline.plan) return outline;
  const [served, stillServed] = [coveredBy(steps, spec), coveredBy(open, spec)];
  const isMet = spec.brief.criteria.map(({ id, done }) => (done || served.includes(id)) && !stillServed.includes(id));
  const met = spec.brief.criteria.filter((_, index) => isMet[index]);
  const first = spec.criteria[isMet.indexOf(true)];
  if (!first) return outline;
  const assumptions = paragraphs(
    spec.brief.sections.assumptions,
    "The source marks the work for these as finished, so they are taken to hold and are not proven again:",
    bullets(met.map(({ text }) => text)),
  );
  const brief = {
    ...spec.brief,
    criteria: spec.brief.criteria.filter((_, index) => !isMet[index]),
    sections: { ...spec.brief.sections, assumptions },
  };
  const message = `Criteria of finished work are not demanded again, and stand under Assumptions: ${met.map(({ id }) => id).join(", ")}.`;
  const findings: Finding[] = [...outline.findings, warningIn(first.source, "already-done", message)];
  return { ...outline, spec: { brief, criteria: spec.criteria.filter((_, index) => !isMet[index]) }, findings };
}
