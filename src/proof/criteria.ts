import type { CriterionResult, Evidence, Review } from "../change/report.ts";
import type { Task } from "../documents/plan.ts";

/** How one task stands at the feature's head. */
export interface TaskResult {
  task: Task;
  /** Why it no longer holds, or null. */
  fault: string | null;
  evidence: Evidence[];
}

const MOST_EVIDENCE = 6;

function byCommands(covering: TaskResult[]): Pick<CriterionResult, "status" | "reason"> {
  const broken = covering.filter(({ fault }) => fault !== null);
  const [first] = broken;
  if (covering.length === 0) return { status: "unproven", reason: "No command proves this, so a person has to." };
  if (!first) return { status: "pass", reason: `Proven by ${covering.map(({ task }) => task.id).join(", ")}.` };
  return { status: broken.length < covering.length ? "partial" : "fail", reason: `${first.task.id}: ${first.fault}` };
}

/** Commands decide. A reviewer's word can take a pass away, and never give one. */
export function judgeCriterion(
  id: string,
  taskResults: TaskResult[],
  review: Review | null,
  exists: (evidence: Evidence) => boolean,
): CriterionResult {
  const covering = taskResults.filter(({ task }) => task.covers.includes(id) && task.verify.length > 0);
  const opinions = review?.criteria.filter((opinion) => opinion.id === id) ?? [];
  const objection = opinions.find(({ met }) => !met);
  const places = [...opinions, ...covering].flatMap(({ evidence }) => evidence).filter(exists);
  const distinct = new Map(places.toReversed().map((place) => [`${place.file}:${place.line}`, place]));
  const proven = byCommands(covering);
  return {
    id,
    ...(objection && proven.status !== "fail"
      ? { status: "fail", reason: `The reviewer found: ${objection.reason}` }
      : proven),
    commands: [...new Set(covering.flatMap(({ task }) => task.verify))],
    evidence: [...distinct.values()].toReversed().slice(0, MOST_EVIDENCE),
  };
}
