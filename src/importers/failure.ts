import { LIMITS } from "../text/limits.ts";

export type ImportFailure = "not-found" | "empty" | "unreadable" | "unrecognised" | "several" | "too-large";

/** Nothing could be imported. The message names the cause and the next step. */
export class ImportError extends Error {
  readonly reason: ImportFailure;

  constructor(reason: ImportFailure, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** Called before any work that grows faster than the count. */
export function checkCount(path: string, count: number, what: "tasks" | "criteria"): void {
  if (count <= LIMITS[what]) return;
  throw new ImportError(
    "too-large",
    `${path} would make more than ${LIMITS[what]} ${what}, which is the limit. Import a part of it.`,
  );
}
