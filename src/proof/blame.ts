import { SET_UP_FAULT } from "../change/report.ts";
import type { Finding } from "../text/finding.ts";
import type { Candidate } from "./candidate.ts";
import { namesOf } from "./results/results.ts";
import { describeObstacle, obstacleOf, sharedObstacle } from "./run/obstacles.ts";
import { faultOf, type Outcome } from "./run/outcome.ts";
import type { RunOptions } from "./run/workspace.ts";
import { quoted } from "./source/findings.ts";
import { addedLines, textOf } from "./source/lines.ts";
import { blocker, remark } from "./verdict.ts";

/** A command's outcome with the change. `subject` starts a sentence about it. */
export interface Accused {
  subject: string;
  now: Outcome;
  options?: RunOptions;
}

/** The finding for a command that is stopped by the same obstacle with and without the change, or null. */
export async function setUpFault(
  { workspace, base }: Candidate,
  { subject, now, options }: Accused,
): Promise<Finding | null> {
  const shared = obstacleOf(now) && sharedObstacle(await workspace.run(base, now.command, options), now);
  if (!shared) return null;
  return blocker(SET_UP_FAULT, `${subject} ${describeObstacle(shared)}, with and without the change. ${shared.fix}`);
}

function isNamedInChange({ files }: Candidate, test: string): boolean {
  // Runners put suites before a test's own name, and parameters after it.
  const own = (test.split(/ [>›] |::|\//).at(-1) ?? test).replace(/\[.*\]$/, "");
  return files.some((file) => {
    const lines = textOf(file.after).split("\n");
    return [...addedLines(file)].some((line) => lines[line - 1]?.includes(own));
  });
}

/** The flaky tests that the base does not have. For a command that names none, whether it is new itself. */
async function addedFlakes(candidate: Candidate, { now, options }: Accused, tests: string[]): Promise<string[]> {
  const before = await candidate.workspace.runSteady(candidate.base, now.command, options);
  const { results } = before;
  if (tests.length === 0) return faultOf(before) ? [now.command] : [];
  const namesEveryTest = !results || namesOf(results, "passed").length >= results.passed;
  const unknown = tests.filter((name) => !results?.tests.some((test) => test.name === name));
  return unknown.filter((name) => namesEveryTest || isNamedInChange(candidate, name));
}

/** A flake costs nothing, unless the change brought it. */
export async function flakeFindings(candidate: Candidate, accused: Accused): Promise<Finding[]> {
  const { subject, now } = accused;
  if (!now.flake) return [];
  const { tests } = now.flake;
  const [added] = await addedFlakes(candidate, accused, tests);
  const listed = tests.slice(0, 5).map(quoted).join(", ");
  const flaky = `${subject} is flaky: ${listed || "it"} failed and then passed on the same code.`;
  if (added === undefined) return [remark("flaky", `${flaky} That is not counted against the change.`)];
  return [blocker("flaky-test-added", `${flaky} The change adds ${quoted(added)}, so make it pass every time.`)];
}
