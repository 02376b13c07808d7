import type { Brief } from "../documents/brief.ts";
import { markedAsDraft, withoutDraftMark } from "../documents/mend-plan.ts";
import { readBrief } from "../documents/read-brief.ts";
import { writeBrief } from "../documents/write-brief.ts";
import { writePlan } from "../documents/write-plan.ts";
import { adoptedBrief, adoptedPlan, planAround } from "../importers/adopt.ts";
import type { Imported } from "../importers/import.ts";
import { finishBrief } from "../interview/brief/finish.ts";
import type { RepositoryContext } from "../interview/repository.ts";
import { understand } from "../interview/understanding.ts";
import { awaitsPlanner, hasLintErrors } from "./trial.ts";

/** Where an import arrives: on an issue, or in a folder. */
interface Destination extends Pick<Brief, "issue" | "priority"> {
  interview: Parameters<typeof understand>[0];
  repository: RepositoryContext;
  /** A brief that is there already, and may hold people's answers and edits. */
  keptBrief?: string;
  template?: string;
}

export interface Adopted {
  brief: string;
  plan: string | null;
  needsPlanner: boolean;
}

/** The documents that an import becomes, whichever host it came through. */
export function adoptedDocuments(imported: Imported, destination: Destination): Adopted {
  const { interview, repository, issue, priority, keptBrief, template } = destination;
  const { request, title, brief: spec } = imported;
  const fromIssue = { ...finishBrief(understand(interview, repository), null, []).brief, issue, priority };
  const brief = keptBrief ?? writeBrief(adoptedBrief(imported, fromIssue), template);
  const isRequestInBrief = keptBrief === undefined && spec?.sections.intent === request;
  const carrier = request === null || isRequestInBrief ? null : planAround(title, request);
  const plan = imported.plan ? adoptedPlan(imported.plan, spec, readBrief(brief).value?.criteria ?? []) : carrier;
  if (!plan) return { brief, plan: null, needsPlanner: request !== null };
  const text = withoutDraftMark(writePlan({ ...plan, issue }));
  const marked = hasLintErrors(text, brief) ? markedAsDraft(text) : text;
  return { brief, plan: marked, needsPlanner: awaitsPlanner(marked, brief) };
}
