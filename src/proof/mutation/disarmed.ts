import { posix } from "node:path";
import type { Candidate } from "../candidate.ts";
import { faultOf, type Outcome } from "../run/outcome.ts";
import { error } from "../source/findings.ts";
import { NOTHING, type PartialResult } from "../verdict.ts";
import { limitFor } from "./edited-code.ts";
import { brokenTestsOf } from "./expectations.ts";
import type { NoticeInput } from "./notice.ts";

/**
 * Breaks the new expectations on purpose. Breaking the code is not enough: that also breaks any code that disarms the
 * tests, which then fail for the right reason by accident.
 */
export async function mustBeArmed(
  { workspace, head, files }: Candidate,
  { suites, hasSetup }: NoticeInput,
  red: () => Promise<Outcome[]>,
): Promise<PartialResult> {
  const broken = brokenTestsOf(files);
  const tests = suites.first;
  if (!broken || tests.length === 0) return NOTHING;
  async function goesRed(edits: Map<string, string>): Promise<boolean> {
    for (const passing of tests)
      if (faultOf(await workspace.runEdited(head, edits, passing.command, limitFor(passing)))) return true;
    return false;
  }
  const refuse = (message: string): PartialResult => ({
    findings: [error("test-disarmed", broken.file, broken.line, message)],
    commands: [],
  });
  if (await goesRed(broken.wrong)) return NOTHING;
  if (await goesRed(broken.crash))
    return refuse(
      "The tests still pass when they expect a wrong value, so something keeps their assertions from failing.",
    );
  // Tests that the setup compiles do not see an edit in place.
  if (hasSetup || (await goesRed(broken.ending))) return NOTHING;
  const mentionsFile = ({ command, output }: Outcome): boolean =>
    (command + output).includes(posix.basename(broken.file));
  return (await red()).some(mentionsFile)
    ? refuse("The run reports a pass without loading this file to its end.")
    : NOTHING;
}
