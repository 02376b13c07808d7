import type { ChangedFile } from "../change/change.ts";
import type { Finding } from "../text/finding.ts";
import type { Candidate } from "./candidate.ts";
import { withRenamesFollowed } from "./guard/tests/renames.ts";
import { loadedForAll } from "./guard/tests/set-up.ts";
import { withImportsFollowed } from "./imports-followed.ts";
import { oldTestsOnNewSource } from "./inline-tests.ts";
import { DOES_NOT_COMPILE } from "./mutation/edited-code.ts";
import { scriptsAt } from "./repository-at.ts";
import { namesOf } from "./results/results.ts";
import { narrowed } from "./run/narrow.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { error, quoted } from "./source/findings.ts";
import { surplus } from "./source/lists.ts";
import { belongsToTests, languageOf, mayHoldTests, roleOf } from "./source/roles.ts";
import { blocker, NOTHING, type PartialResult, together } from "./verdict.ts";

/** What takes the tests and the runners' settings back to the base, except for what the plan lets change. */
export function restorations({ files, waiver }: Candidate): ChangedFile[] {
  const setUp = new Set(loadedForAll(files).map(({ path }) => path));
  const unplanned = withImportsFollowed(withRenamesFollowed(files)).filter(({ path }) => !waiver.coversFile(path));
  return unplanned.flatMap((file) => {
    const { path, before } = file;
    // A new set-up file is emptied, since a script may name it.
    if (setUp.has(path)) return [{ ...file, after: before ?? Buffer.alloc(0) }];
    const steers =
      roleOf(path) === "runner-config" || (belongsToTests(path) && (before !== null || path.includes("__mocks__/")));
    const after = steers ? before : oldTestsOnNewSource(file);
    return steers || after ? [{ ...file, after }] : [];
  });
}

/** Folders that hold no part of the product. Tests often take their input from there. */
const BESIDE_PRODUCT = /^(scripts?|bench\w*|examples?|samples?|demos?)\//;
const DATA = /\.(jsonl?|ya?ml|toml|xml|[ct]sv|txt)$/;

/** Old expectations go with the old input. Where the plan lets some change, those need the new input. */
function oldInputs({ files, waiver }: Candidate): ChangedFile[] {
  if (files.some(({ path }) => mayHoldTests(path) && waiver.coversFile(path))) return [];
  return files
    .filter(({ path }) => BESIDE_PRODUCT.test(path) && DATA.test(path) && roleOf(path) === "source")
    .map((file) => ({ ...file, after: file.before }));
}

/** The new code with the old tests. New test files go too: in a compiled package they need the edited helpers. */
export function oldTestsCommit(candidate: Candidate): Promise<string> {
  const { workspace, head, files, waiver } = candidate;
  const keepsNew = files.some(
    ({ path, before }) => before && belongsToTests(path) && languageOf(path) !== "text" && waiver.coversFile(path),
  );
  const added = files.filter(
    ({ path, before }) => !before && roleOf(path) === "test" && !keepsNew && !path.endsWith(".rs"),
  );
  const removed = added.map((file) => ({ ...file, after: null }));
  return workspace.withFiles(head, [...restorations(candidate), ...oldInputs(candidate), ...removed]);
}

/** What fails now and did not at the base. Null when nothing does, and undefined when the base cannot tell. */
function newFailureIn(now: Outcome, before: Outcome, { waiver }: Candidate): string | null | undefined {
  const [failed = [], failedBefore = []] = [now, before].map(({ results }) =>
    results ? namesOf(results, "failed") : [],
  );
  if (faultOf(before) && !before.results?.passed) return undefined;
  if (DOES_NOT_COMPILE.test(now.output)) return "they no longer compile";
  const added = surplus(failedBefore, failed);
  const [first] = added.filter((name) => !waiver.coversTest(name));
  if (first !== undefined) return `the test ${quoted(first)} fails`;
  const isExplained =
    now.results?.complete && (added.length > 0 || now.results.failed <= (before.results?.failed ?? 0));
  return isExplained && now.results?.failed ? null : `it ${faultOf(now)?.what}`;
}

/** Null when the command says nothing about the old tests. */
async function tryOldTests(candidate: Candidate, command: string): Promise<PartialResult | null> {
  const { workspace, base, waiver } = candidate;
  const outcome = await workspace.runSteady(await oldTestsCommit(candidate), command);
  const failure = faultOf(outcome) && newFailureIn(outcome, await workspace.run(base, command), candidate);
  if (failure === undefined) return null;
  const message = `The existing tests only pass as this change edited them. With the base's tests and runner settings, in ${code(command)}, ${failure}. Fix the code; changing what a test expects needs ${waiver.need}.`;
  return {
    findings: failure ? [blocker("old-tests-fail", message)] : [],
    commands: [recordOf("the base's tests on the new code", outcome, !failure)],
  };
}

/**
 * Runs the base's own tests, helpers, data and runner settings on the new code. This does not depend on spotting a
 * trick: if they pass, the edits to them hide nothing, and if not, they were made to fit. `edits` are those that the
 * guard left to this.
 */
export async function oldTestsOnNewCode(
  candidate: Candidate,
  commands: string[],
  edits: Finding[],
): Promise<PartialResult> {
  const { repo, head, files } = candidate;
  const restored = restorations(candidate);
  if (restored.length === 0 || files.every(({ path }) => belongsToTests(path))) return NOTHING;
  const scripts = await scriptsAt(repo, head);
  const isTest = ({ path, after }: ChangedFile) => after !== null && (roleOf(path) === "test" || path.endsWith(".rs"));
  // An edit to a helper, to data or to settings can reach any test.
  const tests = restored.every(isTest) ? restored : null;
  const parts = new Map<string, PartialResult | null>();
  const tells = async (command: string) => {
    if (!parts.has(command)) parts.set(command, await tryOldTests(candidate, command));
    return parts.get(command) !== null;
  };
  const unjudged = new Set(restored.map(({ path }) => path));
  for (const command of commands) {
    const aimed = narrowed(command, scripts, tests);
    const isOtherLanguage = aimed === null && narrowed(command, scripts, null) !== null;
    if (isOtherLanguage) continue;
    // A command that picks other tests is pointed at these only when there is an edit to judge.
    const isWorthAiming = aimed && (aimed.isWithin ? tests !== null : edits.length > 0);
    if (isWorthAiming && (await tells(aimed.command))) {
      for (const path of tests ? aimed.paths : [...unjudged]) unjudged.delete(path);
    } else if (await tells(command)) unjudged.clear();
  }
  const message = `Existing tests were edited here, and no command of the task runs them as they were, so the edit may hide a fault. Restore them, or the task needs ${candidate.waiver.need}.`;
  // An edit in a new file is to a test that moved there.
  const isUnjudged = (path: string) => unjudged.has(path) || unjudged.size === restored.length;
  const findings = edits.flatMap(({ file = "", line = 1 }) =>
    isUnjudged(file) ? [error("old-tests-not-run", file, line, message)] : [],
  );
  return together([...[...parts.values()].filter((part) => part !== null), { findings, commands: [] }]);
}
