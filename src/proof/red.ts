import type { ChangedFile } from "../change/change.ts";
import type { Candidate } from "./candidate.ts";
import { newTestsOnOldCode } from "./inline-tests.ts";
import { EditedCodeRunner, type Suites } from "./mutation/edited-code.ts";
import { newCodeIn, undoneIn } from "./mutation/new-code.ts";
import { namesOf, passedUnnamed, type TestStatus } from "./results/results.ts";
import { declaredTests } from "./run/declared.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { addedLines, textOf } from "./source/lines.ts";
import { surplus } from "./source/lists.ts";
import { belongsToTests, mayHoldTests, roleOf } from "./source/roles.ts";
import { blocker, type PartialResult, remark } from "./verdict.ts";

const MOST_NAMES = 500;
const MISSING_NAME =
  /is not (a function|a constructor|defined)|Cannot find|MODULE_NOT_FOUND|provide an export|(Import|ModuleNotFound|Attribute|Name)Error|\[build failed\]|could not compile/;

/** One verify command with the change and without it. */
export interface Contrast {
  green: Outcome;
  without: Outcome;
  isRed: boolean;
}

/** The verify commands with the change's tests but without its other files. The likeliest tests go first. */
export async function runWithoutChange(
  candidate: Candidate,
  green: Outcome[],
  { narrow }: Suites,
): Promise<Contrast[]> {
  const { workspace, base, files } = candidate;
  const tests = [...files.filter(({ path }) => belongsToTests(path)), ...newTestsOnOldCode(files)];
  const commit = await workspace.withFiles(base, tests);
  async function contrast(passing: Outcome): Promise<Contrast> {
    const without = await workspace.run(commit, passing.command);
    // A test that ran and failed may be flaky. A name that is missing is missing every time.
    const mayBeFlaky = (without.results?.failed ?? 0) > 0 && !MISSING_NAME.test(without.output);
    const isRed = mayBeFlaky ? await workspace.failureRepeats(without) : faultOf(without) !== null;
    return { green: passing, without, isRed };
  }
  const contrasts = [];
  for (const whole of green) {
    const first = await contrast(narrow.get(whole) ?? whole);
    contrasts.push(first.isRed || first.green === whole ? first : await contrast(whole));
  }
  return contrasts;
}

function namesIn(outcomes: Outcome[], status: TestStatus): string[] {
  return outcomes.flatMap(({ results }) => (results ? namesOf(results, status) : []));
}

/** What vitest and jest list among the failures when a whole file cannot be loaded. */
const FAILED_FILE = /^Test suite failed to run$| \[ .+ \]$/;

function skipsMore({ green, without }: Pick<Contrast, "green" | "without">): boolean {
  return (green.results?.skipped ?? 0) > (without.results?.skipped ?? 0);
}

/** Where passes have no names, a test that failed by name has passed if the same command is green and skips no more. */
function mendedIn({ green, without }: Contrast): string[] {
  if (!passedUnnamed(green.results) || skipsMore({ green, without })) return [];
  return namesIn([without], "failed").filter((name) => !FAILED_FILE.test(name));
}

/**
 * The new tests of the files that could not be loaded without the change. Such a file ran, so it runs in the same command
 * with the change, where nothing fails. A test that may have been left out is not named.
 */
function loadedIn({ green, without }: Contrast, files: ChangedFile[]): string[] {
  if (!passedUnnamed(green.results) || skipsMore({ green, without })) return [];
  const unloaded = without.results?.unloaded ?? [];
  const names = files.flatMap(({ path, before, after }) => {
    // A runner gives paths from its own package.
    const isThis = (printed: string) => `/${path}`.endsWith(`/${printed}`);
    if (!unloaded.some(isThis)) return [];
    const old = declaredTests(path, textOf(before)).map(({ name }) => name);
    const certain = declaredTests(path, textOf(after)).filter(({ isCertain }) => isCertain);
    return surplus(
      old,
      certain.map(({ name }) => name),
    ).map((name) => `${path} > ${name}`);
  });
  return names.length <= (green.results?.passed ?? 0) - (without.results?.passed ?? 0) ? names : [];
}

/**
 * The tests that the change turned green, or undefined when nothing was red. A file that cannot load without the change
 * takes its old tests with it, so those that passed at the base count only if they failed by name.
 */
export function redToGreen(atBase: Outcome[], contrasts: Contrast[], files: ChangedFile[]): string[] | undefined {
  const red = contrasts.filter(({ isRed }) => isRed);
  if (red.length === 0) return undefined;
  const without = contrasts.map((contrast) => contrast.without);
  const failed = namesIn(without, "failed");
  const passedBefore = new Set([...namesIn(atBase, "passed"), ...namesIn(without, "passed")]);
  // Some runners put the file or the suites before the name of a failure, and of a failure only.
  const hasFailed = (name: string) => failed.some((other) => other === name || other.endsWith(` ${name}`));
  const passing = red.map(({ green }) => green);
  return [
    ...new Set([...namesIn(passing, "passed"), ...red.flatMap((one) => [...mendedIn(one), ...loadedIn(one, files)])]),
  ]
    .filter((name) => !passedBefore.has(name) || hasFailed(name))
    .slice(0, MOST_NAMES);
}

/** Doctests and vitest's in-source tests cannot be taken out of the code that they test. */
const TEST_INSIDE_SOURCE = /^\s{0,80}(>>> |\/\/[/!] +(```|assert))|\bimport\.meta\.vitest\b/;

function addsTestsInside(file: ChangedFile): boolean {
  const text = textOf(file.after);
  const lines = text.split("\n");
  const isTest = (line = "") =>
    TEST_INSIDE_SOURCE.test(line) || (text.includes("import.meta.vitest") && /\bexpect\(/.test(line));
  return roleOf(file.path) === "source" && [...addedLines(file)].some((line) => isTest(lines[line - 1]));
}

/** A new feature flag, or a script that lists a new test file, keeps the new tests from running without the change. */
function switchesTestsOn({ green, without }: Contrast): boolean {
  return !faultOf(without) && (green.results?.passed ?? 0) > (without.results?.passed ?? Infinity);
}

/** For tests that come only with the change: the edited functions are put back as they were, around their new tests. */
async function withEditsUndone(candidate: Candidate, green: Outcome[]): Promise<PartialResult | null> {
  const codes = newCodeIn(candidate.files);
  const [undone] = undoneIn(codes.map((code) => ({ code, routines: code.routines })));
  const answer = undone && (await new EditedCodeRunner(candidate).answer(undone.edits, green));
  if (answer?.verdict === "noticed")
    return { findings: [], commands: [recordOf("with the edits undone", answer.outcome, true, true)] };
  const addsFunctions = codes.some(({ routines }) => routines.some(({ old }) => !old));
  if (answer?.verdict === "unnoticed" && !addsFunctions) return null;
  const message =
    "The new tests are inside the change's source, or are switched on by it, so they could not be run without it.";
  return { findings: [remark(RED_NOT_SHOWN, message)], commands: [] };
}

export const RED_NOT_SHOWN = "red-not-shown";

export async function mustBeRed(candidate: Candidate, contrasts: Contrast[]): Promise<PartialResult> {
  const records = (passes: boolean) =>
    contrasts.map(({ without }) => recordOf("without the change", without, passes, true));
  if (contrasts.some(({ isRed }) => isRed)) return { findings: [], commands: records(true) };
  const green = contrasts.map((contrast) => contrast.green);
  const areTied =
    (candidate.files.some(({ path }) => mayHoldTests(path)) && contrasts.some(switchesTestsOn)) ||
    (candidate.files.some(addsTestsInside) && green.some(({ runsTests }) => runsTests));
  const undone = areTied ? await withEditsUndone(candidate, green) : null;
  if (undone) return undone;
  const names = green.map(({ command }) => code(command)).join(" and ");
  const isFlaky = contrasts.some(({ without }) => faultOf(without));
  const message = `${names} also ${green.length > 1 ? "pass" : "passes"} without the change${isFlaky ? ", though not every time" : ""}, and so cannot prove it. Add a test that fails without it; a refactor needs \`proof: green\` in the plan.`;
  return { findings: [blocker("passes-without-change", message)], commands: records(false) };
}
