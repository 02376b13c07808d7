import { namesOf, type TestResults } from "../results/results.ts";
import { faultOf, type Outcome } from "./outcome.ts";

/** A test that fails every other time is still taken for broken in one verdict of eight. */
const MOST_TEST_REPEATS = 2;

/** How often a red outcome is repeated at most. A command that rewrote files would pass because of its own edits. */
export function repeatsFor(outcome: Outcome): number {
  const mayBeChance = ["command-failed", "tests-failed"].includes(faultOf(outcome)?.rule ?? "");
  if (!mayBeChance || outcome.rewritten.length > 0) return 0;
  return outcome.runsTests ? MOST_TEST_REPEATS : 1;
}

/** The tests that failed, or null when the command does not name them all. */
function failedTests({ results }: Outcome): string[] | null {
  const names = results?.complete ? namesOf(results, "failed") : [];
  return names.length > 0 && names.length >= (results?.failed ?? 0) ? names : null;
}

/** Whether executions of one command on the same code all show one failure: the same test, where tests are named. */
export function failAlike(outcomes: Outcome[]): boolean {
  if (outcomes.some((outcome) => !faultOf(outcome))) return false;
  const [first, ...others] = outcomes.map(failedTests).filter((names) => names !== null);
  return !first || first.some((name) => others.every((names) => names.includes(name)));
}

/** A test that was not reached, because its runner stopped at an earlier failure, has not been seen to pass. */
function showsPass(results: TestResults, name: string, all: Outcome[]): boolean {
  if (namesOf(results, "failed").includes(name)) return false;
  const ran = results.passed + results.failed;
  const ranEverything = all.every((other) => (other.results?.passed ?? 0) + (other.results?.failed ?? 0) === ran);
  return namesOf(results, "passed").includes(name) || ranEverything;
}

function withPassing(results: TestResults, names: string[]): TestResults {
  const tests = results.tests.map((test) =>
    test.status === "failed" && names.includes(test.name) ? { ...test, status: "passed" as const } : test,
  );
  const mended = tests.filter((test, index) => test !== results.tests[index]).length;
  return { ...results, tests, passed: results.passed + mended, failed: Math.max(0, results.failed - mended) };
}

/** Several executions of one command on the same code as one outcome, in which only what failed every time fails. */
export function settled(first: Outcome, repeats: Outcome[]): Outcome {
  const all = [first, ...repeats];
  const red = all.filter((outcome) => faultOf(outcome));
  const failed = [...new Set(red.flatMap((outcome) => failedTests(outcome) ?? []))];
  const [shown = first] = red;
  const green = all.find((outcome) => !faultOf(outcome));
  if (green) return red.length === 0 ? green : { ...green, flake: { tests: failed, output: shown.output } };

  if (!first.results || all.some((outcome) => !failedTests(outcome))) return first;
  const tests = failed.filter((name) => all.some(({ results }) => results && showsPass(results, name, all)));
  const steady = all.find((outcome) => failedTests(outcome)?.some((name) => !tests.includes(name)));
  // After `tests &&`, the rest of the command has never run.
  if (tests.length === 0 || (!steady && first.command.includes("&&"))) return first;
  const kept = steady ?? first;
  const results = withPassing(kept.results ?? first.results, tests);
  return { ...kept, results, exitCode: steady ? kept.exitCode : 0, flake: { tests, output: first.output } };
}
