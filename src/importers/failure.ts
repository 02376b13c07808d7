export type ImportFailure = "not-found" | "empty" | "unreadable" | "unrecognised" | "several" | "too-large";

/** Nothing could be imported. The message names the cause and the next step. */
export class ImportError extends Error {
  readonly reason: ImportFailure;

  constructor(reason: ImportFailure, message: string) {
    super(message);
    this.reason = reason;
  }
}
