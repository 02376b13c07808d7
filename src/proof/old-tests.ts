import type { ChangedFile } from "../change/change.ts";
import type { Finding } from "../text/finding.ts";
import type { Candidate } from "./candidate.ts";
import { withRenamesFollowed } from "./guard/tests/renames.ts";
import { withImportsFollowed } from "./imports-followed.ts";
import { oldTestsOnNewSource } from "./inline-tests.ts";
import { scriptsAt } from "./repository-at.ts";
import { namesOf } from "./results/results.ts";
import { narrowed } from "./run/narrow.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { error, quoted } from "./source/findings.ts";
import { surplus } from "./source/lists.ts";
import { belongsToTests, roleOf } from "./source/roles.ts";
import { blocker, NOTHING, type PartialResult, together } from "./verdict.ts";

/** What takes the tests and the runners' settings back to the base, except for what the plan lets change. */
export function restorations({ files, waiver }: Candidate): ChangedFile[] {
  const loadsItself = (path: string): boolean => /(^|\/)conftest\.py$|(^|\/)__mocks__\//.test(path);
  const unplanned = withImportsFollowed(withRenamesFollowed(files)).filter(({ path }) => !waiver.coversFile(path));
  return unplanned.flatMap((file) => {
    const { path, before } = file;
    const steers = roleOf(path) === "runner-config" || (belongsToTests(path) && (before !== null || loadsItself(path)));
    const after = steers ? before : oldTestsOnNewSource(file);
    return steers || after ? [{ ...file, before: file.after, after }] : [];
  });
}

/** The new code with the old tests. New test files go too: in a compiled package they need the edited helpers. */
export function oldTestsCommit(candidate: Candidate): Promise<string> {
  const { workspace, head, files, waiver } = candidate;
  const keepsNew = files.some(({ path, before }) => before && belongsToTests(path) && waiver.coversFile(path));
  const added = files.filter(
    ({ path, before }) => !before && roleOf(path) === "test" && !keepsNew && !path.endsWith(".rs"),
  );
  return workspace.withFiles(head, [...restorations(candidate), ...added.map((file) => ({ ...file, after: null }))]);
}

/** What fails now and did not at the base. Null when nothing does, and undefined when the base cannot tell. */
function newFailureIn(now: Outcome, before: Outcome, { waiver }: Candidate): string | null | undefined {
  const [failed = [], failedBefore = []] = [now, before].map(({ results }) =>
    results ? namesOf(results, "failed") : [],
  );
  if (faultOf(before) && !before.results?.passed) return undefined;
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
  const tests = restored.filter(({ path, after }) => after && (roleOf(path) === "test" || roleOf(path) === "source"));
  const reachesAll = restored.some((file) => !tests.includes(file));
  const parts = new Map<string, PartialResult | null>();
  const attempt = async (command: string) => {
    if (!parts.has(command)) parts.set(command, await tryOldTests(candidate, command));
    return parts.get(command) !== null;
  };
  const judged = new Set<string>();
  for (const command of commands) {
    const whole = narrowed(command, scripts, null);
    const own = narrowed(command, scripts, tests);
    // A command that picks some tests is pointed at the edited ones, which it may not run.
    const aimed = reachesAll ? (edits.length > 0 && !whole?.wasWhole ? whole : null) : own;
    const hasRunAimed = aimed !== null && (await attempt(aimed.command));
    const isForOthers = !reachesAll && whole !== null && own === null;
    const hasRunAsItIs = (reachesAll || (!hasRunAimed && !isForOthers)) && (await attempt(command));
    const covered =
      hasRunAimed && !reachesAll ? aimed.paths : hasRunAimed || hasRunAsItIs ? files.map(({ path }) => path) : [];
    for (const path of covered) judged.add(path);
  }
  const message = `Existing tests were edited here, and no command of the task runs them as they were, so the edit may hide a fault. Restore them, or the task needs ${candidate.waiver.need}.`;
  const findings = edits.flatMap(({ file = "", line = 1 }) =>
    judged.has(file) ? [] : [error("old-tests-not-run", file, line, message)],
  );
  return together([...[...parts.values()].filter((part) => part !== null), { findings, commands: [] }]);
}
