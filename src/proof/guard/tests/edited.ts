import type { Finding } from "../../../text/finding.ts";
import { warning } from "../../source/findings.ts";

/** The rule of an edit to old tests that reading cannot judge. The proof runs the old tests on the new code. */
export const EDITED = "test-edited";

export interface TestFinding extends Finding {
  /** The old test that it is about. */
  test?: string;
  /** The file that the test was in, when it may have moved. */
  origin?: string;
}

export function edited(path: string, line: number, subject: string): Finding {
  return warning(EDITED, path, line, `${subject} was edited. See that it demands no less than before.`);
}
