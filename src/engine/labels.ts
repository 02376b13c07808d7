import type { Priority } from "../documents/brief.ts";

export const PLAN_LABEL = "brief:plan";
export const BACKLOG_LABEL = "brief:backlog";
// These two let an event's payload show that it concerns us, so that all other events cost no request.
export const TRACKED_LABEL = "briefwright";
export const INTERVIEW_LABEL = "brief:interview";

export function priorityLabel(priority: Priority): string {
  return `priority:${priority}`;
}

export function hasLabel(labels: string[], label: string): boolean {
  return labels.some((name) => name.toLowerCase() === label);
}
