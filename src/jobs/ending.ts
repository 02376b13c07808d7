import type { TaskWork } from "../engine/results.ts";

/** How a task's run ends. Without any of these, the work is finished and goes to the verify job. */
export interface Ending extends Partial<Pick<TaskWork, "ending" | "question">> {
  stop?: string | null;
  isSetUpFault?: boolean;
}

export const CANCELLED: Ending = { ending: "interrupted", stop: "The run was cancelled." };

export function setUpFault(stop: string): Ending {
  return { ending: "interrupted", stop, isSetUpFault: true };
}
