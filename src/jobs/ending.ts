import { type Amendment, amendsAnything } from "../change/amendment.ts";
import { frozenAs } from "../documents/frozen.ts";
import type { TaskWork } from "../engine/results.ts";

/** How a task's run ends. Without any of these, the work is finished and goes to the verify job. */
export interface Ending extends Partial<Pick<TaskWork, "ending" | "question" | "amendment">> {
  stop?: string | null;
  isSetUpFault?: boolean;
}

export const CANCELLED: Ending = { ending: "interrupted", stop: "The run was cancelled." };

export function setUpFault(stop: string): Ending {
  return { ending: "interrupted", stop, isSetUpFault: true };
}

/** Frozen files stay frozen, so a person is never asked to allow one. */
export function askToAmend(text: string, wanted: Amendment): Ending {
  const amendment = { ...wanted, files: wanted.files.filter((path) => frozenAs(path) === null) };
  return { ending: "question", question: { kind: "spec-gap", text }, ...(amendsAnything(amendment) && { amendment }) };
}
