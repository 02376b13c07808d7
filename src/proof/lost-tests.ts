import type { Candidate } from "./candidate.ts";
import { oldTestsCommit, restorations } from "./old-tests.ts";
import { repositoryAt } from "./repository-at.ts";
import { namesOf, type TestResults } from "./results/results.ts";
import { code, type Outcome, recordOf } from "./run/outcome.ts";
import { quoted } from "./source/findings.ts";
import { textOf } from "./source/lines.ts";
import { surplus } from "./source/lists.ts";
import { mayHoldTests, roleOf } from "./source/roles.ts";
import { blocker, NOTHING, type PartialResult, remark } from "./verdict.ts";

const MOST_SEARCHES = 20;

/** Tests that passed at the base and do not now. `names` is empty where the runner only counts. */
interface Loss {
  before: TestResults;
  names: string[];
}

function namesEveryPass(results: TestResults): boolean {
  return namesOf(results, "passed").length >= results.passed;
}

function lossBetween(before: TestResults, after: TestResults | null): Loss | null {
  const hasNames = after !== null && namesEveryPass(before) && namesEveryPass(after);
  const names = hasNames
    ? surplus([...namesOf(after, "passed"), ...(after.parents ?? [])], namesOf(before, "passed"))
    : [];
  return names.length > 0 || (after?.passed ?? 0) < before.passed ? { before, names } : null;
}

async function lossIn({ workspace, base }: Candidate, now: Outcome): Promise<Loss | null> {
  const { results } = await workspace.run(base, now.command);
  const first = results && lossBetween(results, now.results);
  if (!first) return null;
  // A second look at the base sets aside tests whose names or results change from one execution to the next.
  const again = (await workspace.runAgain(base, now.command)).results ?? results;
  const loss = lossBetween(again, now.results);
  const names = first.names.filter((name) => loss?.names.includes(name));
  const isFewer = (now.results?.passed ?? 0) < Math.min(again.passed, results.passed);
  return names.length > 0 || isFewer ? { before: results, names } : null;
}

function stateOf(name: string, { results }: Outcome): string {
  const status = results?.tests.find((test) => test.name === name && test.status !== "passed")?.status;
  return status === "failed" ? "failing" : (status ?? "missing");
}

function describe({ before, names: [first, ...others] }: Loss, now: Outcome): string {
  const more = others.length > 0 ? ` (and ${others.length} more)` : "";
  if (first !== undefined)
    return `the test ${quoted(first)}${more} passed at the base and is now ${stateOf(first, now)}`;
  return `${before.passed} tests passed at the base and only ${now.results?.passed ?? 0} do now; the others are missing or skipped`;
}

/** The name as its file has it: without its suites before it, and its case after it. */
function stemOf(name: string): string {
  const own = /^\S+$|^[\w:]+\[/.test(name) ? name.replace(/\[.*\]$|\/.*/, "") : name;
  return own.split(/::| > /).at(-1) ?? own;
}

/** How a test of this name is written: as a function, or as a title. */
function spellingsOf(stem: string): string[] {
  return [` ${stem}(`, ...["'", '"', "`"].map((quote) => quote + stem + quote)].slice(/^\w+$/.test(stem) ? 0 : 1);
}

function timesDeclared(stem: string, texts: string[]): number {
  return texts.flatMap((text) => spellingsOf(stem).flatMap((spelling) => text.split(spelling).slice(1))).length;
}

/** The lost names that `changes_tests` does not cover. One that is written nowhere was made by a table, or from data. */
async function unplanned({ repo, base, files, waiver }: Candidate, names: string[]): Promise<string[]> {
  const planned = files.filter(
    ({ path }) => (mayHoldTests(path) || roleOf(path) !== "source") && waiver.coversFile(path),
  );
  const left = names.filter((name) => !waiver.coversTest(name));
  if (planned.some(({ path }) => roleOf(path) === "runner-config")) return [];
  if (!planned.some(({ path }) => mayHoldTests(path))) return left;
  const texts = planned.map(({ before }) => textOf(before));
  const stems = [...new Set(left.map(stemOf))].filter((stem) => timesDeclared(stem, texts) === 0);
  const elsewhere = new Set<string>();
  for (const stem of stems.slice(0, MOST_SEARCHES)) {
    const found = await repositoryAt(repo, base).search(spellingsOf(stem));
    const isCaseOfData =
      planned.some(({ path }) => roleOf(path) === "test-support") &&
      !left.includes(stem) &&
      left.some((name) => /[[/]/.test(name) && stemOf(name) === stem);
    if (!isCaseOfData && found.some(mayHoldTests)) elsewhere.add(stem);
  }
  return left.filter((name) => elsewhere.has(stemOf(name)));
}

/**
 * The lost names that are not merely renamed. They are renamed when only test files were edited, and the old ones all
 * still run on the new code: whether such an edit drops a test is for the guard to read. Null when counts are explained.
 */
async function unexplained(candidate: Candidate, { before, names }: Loss, now: Outcome): Promise<string[] | null> {
  const restored = restorations(candidate);
  const onlyTests =
    restored.length > 0 && restored.every(({ path }) => mayHoldTests(path) && !path.endsWith("conftest.py"));
  if (
    !now.results ||
    restored.length === 0 ||
    (names.length === 0 && (!onlyTests || now.results.skipped > before.skipped))
  )
    return names;
  const old = await candidate.workspace.run(await oldTestsCommit(candidate), now.command);
  const failing = old.results ? namesOf(old.results, "failed") : [];
  // The counts can agree by chance, when the change also mends tests that were red.
  if (names.some((name) => failing.includes(name))) return names;
  const planned = failing.filter((name) => candidate.waiver.coversTest(name));
  const { passed = 0, failed = 0 } = old.results ?? {};
  if (passed + planned.length < before.passed || failed > before.failed + planned.length) return names;
  const [were = [], are = []] = (["before", "after"] as const).map((side) =>
    candidate.files.filter(({ path }) => mayHoldTests(path)).map((file) => textOf(file[side])),
  );
  const casesOf = (stem: string, results: TestResults) =>
    namesOf(results, "passed").filter((name) => stemOf(name) === stem).length;
  const after = now.results;
  const left = names.filter((name) => {
    const stem = stemOf(name);
    const [declaredBefore, declaredNow] = [timesDeclared(stem, were), timesDeclared(stem, are)];
    const isStillThere = declaredBefore > 0 ? declaredNow >= declaredBefore : !onlyTests;
    return stateOf(name, now) !== "missing" || (isStillThere && casesOf(stem, after) < casesOf(stem, before));
  });
  return left.length > 0 ? left : null;
}

/** Tests that a green command ran at the base must still run. */
export async function keptTests(candidate: Candidate, now: Outcome): Promise<PartialResult> {
  const { workspace, base, files, waiver } = candidate;
  const loss = await lossIn(candidate, now);
  if (!loss) return NOTHING;
  const note = { findings: [remark("test-lost", `In ${code(now.command)}, ${describe(loss, now)}.`)], commands: [] };
  const unwaived = await unplanned(candidate, loss.names);
  // Without names, only the guard can tell which tests went.
  const mayLoseSome =
    waiver.namesTests ||
    files.some(({ path }) => (mayHoldTests(path) || roleOf(path) === "runner-config") && waiver.coversFile(path));
  if (loss.names.length > 0 ? unwaived.length === 0 : mayLoseSome) return note;
  const names = await unexplained(candidate, { ...loss, names: unwaived }, now);
  if (!names)
    return {
      findings: [
        remark(
          "test-renamed",
          `In ${code(now.command)}, ${describe(loss, now)}. It may have been renamed: the tests of the base all pass on the new code.`,
        ),
      ],
      commands: [],
    };
  const message = `In ${code(now.command)}, ${describe({ ...loss, names }, now)}. Bring it back; removing a test needs ${waiver.need}.`;
  return {
    findings: [blocker("test-lost", message)],
    commands: [recordOf("at the base", await workspace.run(base, now.command), true)],
  };
}
