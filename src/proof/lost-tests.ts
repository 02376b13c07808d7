import { type Candidate, runAll } from "./candidate.ts";
import { namesOf, type TestResults } from "./results/results.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { quoted } from "./source/findings.ts";
import { surplus } from "./source/lists.ts";
import { belongsToTests, roleOf } from "./source/roles.ts";
import { blocker, NOTHING, type PartialResult, remark, together } from "./verdict.ts";

function namesEveryPass(results: TestResults): boolean {
  return namesOf(results, "passed").length >= results.passed;
}

/** What passed `before` and does not `after`: by name where both runs give names, otherwise by count. */
function lostTests(
  before: TestResults,
  after: TestResults | null,
  isSteady: (name: string) => boolean = () => true,
): string | null {
  if (!after) return before.passed > 0 ? `${before.passed} tests passed at the base, and now none is reported` : null;
  if (namesEveryPass(before) && namesEveryPass(after)) {
    const present = [...namesOf(after, "passed"), ...(after.parents ?? [])];
    const lost = surplus(present, namesOf(before, "passed")).filter(isSteady);
    const [first] = lost;
    const others = lost.length > 1 ? ` (and ${lost.length - 1} more)` : "";
    if (first !== undefined) {
      const state = after.tests.find(({ name, status }) => name === first && status !== "passed")?.status ?? "missing";
      return `the test ${quoted(first)}${others} passed at the base and is now ${state === "failed" ? "failing" : state}`;
    }
  }
  if (after.passed >= before.passed) return null;
  return `${before.passed} tests passed at the base and only ${after.passed} do now; the others are missing or skipped`;
}

async function compare({ workspace, base }: Candidate, now: Outcome): Promise<string | null> {
  const { results } = await workspace.run(base, now.command);
  if (!results || !lostTests(results, now.results)) return null;
  // A second look at the base sets aside tests whose names or results change from run to run.
  const again = (await workspace.runAgain(base, now.command)).results ?? results;
  const steady = new Set(namesOf(again, "passed"));
  return lostTests(again.passed < results.passed ? again : results, now.results, (name) => steady.has(name));
}

/** Tests that a green command ran at the base must still run. */
export async function keptTests(candidate: Candidate, now: Outcome): Promise<PartialResult> {
  const loss = await compare(candidate, now);
  if (!loss) return NOTHING;
  const message = `In ${code(now.command)}, ${loss}.`;
  if (candidate.changesTests) return { findings: [remark("test-lost", message)], commands: [] };
  return {
    findings: [blocker("test-lost", `${message} Bring it back; removing or renaming a test needs changes_tests.`)],
    commands: [recordOf("at the base", await candidate.workspace.run(candidate.base, now.command), true)],
  };
}

/** Edits to tests and their settings, and new files that a runner loads by itself. */
function pathsThatSteerTests({ files }: Candidate): string[] {
  const loadsItself = (path: string): boolean => /(^|\/)conftest\.py$|(^|\/)__mocks__\//.test(path);
  return files
    .filter(
      ({ path, before }) =>
        roleOf(path) === "runner-config" || (belongsToTests(path) && (before !== null || loadsItself(path))),
    )
    .map(({ path }) => path);
}

/**
 * Runs the base's own tests and runner settings against the new code. This does not depend on spotting the trick: if
 * the old tests only pass in their edited form, they were made to fit.
 */
export async function oldTestsOnNewCode(candidate: Candidate, commands: string[]): Promise<PartialResult> {
  const { workspace, base, head, files } = candidate;
  const steering = pathsThatSteerTests(candidate);
  const isOnlyTests = files.every(({ path }) => belongsToTests(path));
  if (candidate.changesTests || steering.length === 0 || isOnlyTests) return NOTHING;
  const atBase = await runAll(workspace, base, commands);
  const newTests = files.filter(({ path, before }) => !before && roleOf(path) === "test").map(({ path }) => path);
  const oldTests = await workspace.withoutChangesTo([...steering, ...newTests], base, head);
  // When a module has moved, old tests cannot load it, and their new import is no loosening.
  const movesCode = files.some(({ path, after }) => !after && roleOf(path) === "source");
  const parts: PartialResult[] = [];
  for (const { command, results } of atBase.filter((outcome) => (outcome.results?.passed ?? 0) > 0)) {
    const outcome = await workspace.run(oldTests, command);
    const cannotLoad = /Cannot find (module|package)|MODULE_NOT_FOUND|ModuleNotFoundError|ImportError/;
    if (!results || !outcome.results || (movesCode && cannotLoad.test(outcome.output))) continue;
    const loss = faultOf(outcome) && outcome.results.passed < results.passed && lostTests(results, outcome.results);
    const message = `The existing tests only pass as this change edited them. With the base's tests and runner settings, in ${code(command)}, ${loss}. Fix the code; changing what they expect needs changes_tests.`;
    parts.push({
      findings: loss ? [blocker("old-tests-fail", message)] : [],
      commands: [recordOf("the base's tests on the new code", outcome, !loss)],
    });
  }
  return together(parts);
}
