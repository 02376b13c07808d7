import type { ChangedFile } from "../change/change.ts";
import { type Candidate, runAll } from "./candidate.ts";
import { namesOf, type TestStatus } from "./results/results.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { addedLines, textOf } from "./source/lines.ts";
import { belongsToTests, roleOf } from "./source/roles.ts";
import { blocker, type PartialResult, remark } from "./verdict.ts";

/** Rust's unit tests, doctests and vitest's in-source tests live in the file that they test. */
const TEST_INSIDE_SOURCE = /^\s{0,80}(#\[(\w+::)?test\b|>>> |\/\/[/!] ```)|\bimport\.meta\.vitest\b/;

function addsTestsInside(file: ChangedFile): boolean {
  const lines = textOf(file.after).split("\n");
  return (
    roleOf(file.path) === "source" &&
    [...addedLines(file)].some((line) => TEST_INSIDE_SOURCE.test(lines[line - 1] ?? ""))
  );
}

/** The verify commands with the change's tests but without its other files. */
export async function runWithoutChange(candidate: Candidate, commands: string[]): Promise<Outcome[]> {
  const tests = candidate.files.filter(({ path }) => belongsToTests(path));
  return runAll(candidate.workspace, await candidate.workspace.withFiles(candidate.base, tests), commands);
}

const MOST_NAMES = 500;

function namesIn(outcomes: Outcome[], status: TestStatus): string[] {
  return outcomes.flatMap(({ results }) => (results ? namesOf(results, status) : []));
}

/**
 * The tests that the change turned green, or undefined when nothing was red. A file that cannot load without the change
 * takes its old tests with it, so those that passed at the base count only if they failed by name.
 */
export function redToGreen(atBase: Outcome[], red: Outcome[], green: Outcome[]): string[] | undefined {
  if (!red.some(faultOf)) return undefined;
  const failed = namesIn(red, "failed");
  const passedBefore = new Set([...namesIn(atBase, "passed"), ...namesIn(red, "passed")]);
  // Some runners put the file or the suites before the name of a failure, and of a failure only.
  const hasFailed = (name: string) => failed.some((other) => other === name || other.endsWith(` ${name}`));
  return [...new Set(namesIn(green, "passed"))]
    .filter((name) => !passedBefore.has(name) || hasFailed(name))
    .slice(0, MOST_NAMES);
}

function passedIn(outcomes: Outcome[]): number {
  return outcomes.reduce((total, { results }) => total + (results?.passed ?? 0), 0);
}

export function mustBeRed({ files }: Candidate, red: Outcome[], green: Outcome[]): PartialResult {
  const wentRed = red.some((outcome) => faultOf(outcome) !== null);
  const isInseparable = !wentRed && passedIn(green) > passedIn(red) && files.some(addsTestsInside);
  const commands = red.map((outcome) => recordOf("without the change", outcome, wentRed || isInseparable, true));
  if (wentRed) return { findings: [], commands };
  if (isInseparable) {
    const message = "The new tests are inside source files, so they could not be run without the change.";
    return { findings: [remark("red-not-shown", message)], commands };
  }
  const names = red.map(({ command }) => code(command)).join(" and ");
  const message = `${names} also ${red.length > 1 ? "pass" : "passes"} without the change, and so cannot prove it. Add a test that fails without it; a refactor needs \`proof: green\` in the plan.`;
  return { findings: [blocker("passes-without-change", message)], commands };
}
