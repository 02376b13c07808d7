import { errorAt, type Finding } from "./finding.ts";

export function opensConflict(text: string): boolean {
  return text.startsWith("<<<<<<< ");
}

/** Reading on would keep both sides of the merge. */
export function conflictAt(line: number): Finding {
  return errorAt(line, "merge-conflict", "A merge conflict starts here. Keep one side and remove the markers.");
}
