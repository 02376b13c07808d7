import type { ChangedFile } from "../../../change/change.ts";
import type { Finding } from "../../../text/finding.ts";
import { isFramework } from "../../source/assertions.ts";
import { type Check, worthOf } from "../../source/checks.ts";
import { error, quoted } from "../../source/findings.ts";
import { addedLines } from "../../source/lines.ts";
import { surplus } from "../../source/lists.ts";
import { isSwitchedOff } from "../../source/outline.ts";
import { belongsToTests, hasTestName, languageOf, mayHoldTests, roleOf } from "../../source/roles.ts";
import { descendants, spelling } from "../../source/syntax.ts";
import { disarming } from "../../static/disarming.ts";
import { type Arrived, isEdited, rowsOf, sharedChecksOf, sharedEdit, sharedProblem, testProblem } from "./compare.ts";
import { printOf } from "./demands.ts";
import { edited, type TestFinding } from "./edited.ts";
import { changedFixtures } from "./fixtures.ts";
import { type Successor, staysDiscovered, successorsOf } from "./pairing.ts";
import { withRenamesFollowed } from "./renames.ts";
import { setUpHazards } from "./set-up.ts";
import { type Test, type TestFile, testFileOf } from "./test-file.ts";
import { weakenedUnparsed } from "./unparsed.ts";

/** A product can have a folder named `tests`. Its files have no test's name, no tests and no assertions. */
function isProductCode({ path, before }: ChangedFile): boolean {
  const isCandidate = /^(src|lib|app)\/.+\/tests?\//.test(path) && roleOf(path) === "test" && !hasTestName(path);
  const old = isCandidate ? testFileOf(path, before) : null;
  return (
    old?.tests.length === 0 &&
    !descendants(old.source.tree).some((node) => isFramework(node) || old.source.language.assertionOf(node))
  );
}

const FOCUS = /(^|\.)(it|test|describe|suite|context)\.only$|\.runOnly$/;

/** The lines that focus a test, whether they call `it.only` or pass it on under another name. */
function focusLines(file: TestFile | null): number[] {
  if (!file) return [];
  const frames = file.tests.flatMap((test) => test.frames).filter(({ kind }) => kind === "focus");
  const members = descendants(file.source.tree).filter((node) => node.kind === "member" && FOCUS.test(spelling(node)));
  return [...new Set([...frames.map(({ node }) => node), ...members])].map(({ line }) => line);
}

function newFocus(before: TestFile | null, after: TestFile): Finding[] {
  const line = focusLines(after)[focusLines(before).length];
  const message = "A focused test (only) makes the runner skip the others. Remove the focus.";
  return line ? [error("test-focused", after.source.path, line, message)] : [];
}

interface Comparison {
  news: Map<string, TestFile>;
  successors: Map<Test, Successor>;
  arrived: Arrived;
}

function testFindings(old: Test, { news, successors, arrived }: Comparison): TestFinding[] {
  const subject = `The existing test ${quoted(old.name)}`;
  const origin = { test: old.name, origin: old.path };
  const { test: now, isMerged } = successors.get(old) ?? {};
  if (!now) {
    const message = `${subject} was removed, commented out, shadowed, or renamed so that it no longer runs.`;
    return [{ ...error("test-removed", old.path, news.has(old.path) ? old.line : 1, message), ...origin }];
  }
  const problem = isMerged && !isSwitchedOff(now) ? null : testProblem(old, now, arrived);
  if (problem) return [{ ...error(problem.rule, now.path, problem.line, `${subject} ${problem.what}.`), ...origin }];
  return isMerged || isEdited(old, now) ? [{ ...edited(now.path, now.line, subject), ...origin }] : [];
}

/** A deleted file of loose assertions has to turn up elsewhere. A deleted helper fails its users by itself. */
function deletedScript(old: TestFile, { news }: Comparison): TestFinding[] {
  const { path } = old.source;
  const checks = sharedChecksOf(old);
  if (roleOf(path) !== "test" || worthOf(checks) !== "real") return [];
  const isHome = (file: TestFile) =>
    staysDiscovered(path, file.source.path) &&
    surplus([...sharedChecksOf(file), ...file.tests.flatMap((test) => test.checks)], checks, printOf).length === 0;
  const message = "This existing test file was removed, or renamed so that it no longer runs.";
  return [...news.values()].some(isHome) ? [] : [error("test-removed", path, 1, message)];
}

/** The hooks, helpers and loose assertions of an old file are compared with each file that its tests went to. */
function sharedFindings(old: TestFile, comparison: Comparison): TestFinding[] {
  const { news, successors, arrived } = comparison;
  const origin = old.source.path;
  const heirs = old.tests.flatMap((test) => successors.get(test)?.test ?? []);
  const homes = [...new Set([origin, ...heirs.map(({ path }) => path)])].flatMap((path) => news.get(path) ?? []);
  if (homes.length === 0) return old.tests.length === 0 ? deletedScript(old, comparison) : [];
  return homes.flatMap((now): TestFinding[] => {
    const { path } = now.source;
    const inherited = heirs.filter((test) => test.path === path).flatMap(({ groups }) => groups);
    const groups = new Set(old.tests.length > 0 ? [...now.groups.slice(0, 1), ...inherited] : now.groups);
    const around = [...groups].flatMap(({ shared }) => shared);
    // A file that takes in some tests from one that stays needs only a part of what they shared.
    if (path !== origin && news.has(origin)) return [];
    const problem = sharedProblem(old, now, around, arrived);
    if (problem) return [{ ...error(problem.rule, path, problem.line, `An existing test ${problem.what}.`), origin }];
    const edit = sharedEdit(old, now, around);
    return edit ? [{ ...edited(path, edit.line, "Code that existing tests share"), origin }] : [];
  });
}

function comparisonOf(olds: TestFile[], news: TestFile[]): Comparison {
  const tests = news.flatMap((file) => file.tests);
  const successors = successorsOf(
    olds.flatMap((file) => file.tests),
    tests,
  );
  const earlier = new Map(
    [...successors].filter(([, { isMerged }]) => !isMerged).map(([old, { test }]) => [test, old]),
  );
  const prints = (checks: Check[]) => checks.filter(({ worth }) => worth === "real").map(printOf);
  const gained = (of: (test: Test) => string[]) =>
    tests.flatMap((test) => {
      const old = earlier.get(test);
      return old?.print === test.print && old.frames.length === 0 ? [] : surplus(old ? of(old) : [], of(test));
    });
  const [sharedBefore = [], sharedNow = []] = [olds, news].map((files) => prints(files.flatMap(sharedChecksOf)));
  return {
    news: new Map(news.map((file) => [file.source.path, file])),
    successors,
    arrived: {
      checks: new Set([...gained(({ checks }) => prints(checks)), ...surplus(sharedBefore, sharedNow)]),
      rows: new Set(gained(rowsOf)),
    },
  };
}

/**
 * What the change does to the tests that were there before it. An error is a test that is lost, switched off or plainly
 * worth less. Any other edit is a warning: whether it hides a fault is settled by running the old tests on the new code.
 */
export function weakenedTests(changed: ChangedFile[]): TestFinding[] {
  const files = withRenamesFollowed(changed);
  const isData = ({ path }: ChangedFile) => roleOf(path) === "test-support" && languageOf(path) === "text";
  const code = files.filter((file) => mayHoldTests(file.path) && !isData(file) && !isProductCode(file));
  const sides = code.map((file) => ({
    file,
    before: testFileOf(file.path, file.before),
    after: testFileOf(file.path, file.after),
  }));
  const isParsed = ({ file, before, after }: (typeof sides)[number]) => before && (after || !file.after);
  const olds = sides.filter(isParsed).flatMap(({ before }) => before ?? []);
  const comparison = comparisonOf(
    olds,
    sides.flatMap(({ after }) => after ?? []),
  );
  const unparsed = sides
    .filter(
      (side) => !isParsed(side) && side.file.before && (side.file.after || roleOf(side.file.path) !== "test-support"),
    )
    .map(({ file }) => file);
  return [
    ...sides.flatMap(({ file, before, after }) =>
      after && belongsToTests(file.path)
        ? [...newFocus(before, after), ...disarming(after.source, addedLines(file))]
        : [],
    ),
    ...olds.flatMap((old) => [
      ...old.tests.filter((test) => !isSwitchedOff(test)).flatMap((test) => testFindings(test, comparison)),
      ...sharedFindings(old, comparison),
    ]),
    ...setUpHazards(files),
    ...weakenedUnparsed(unparsed, code),
    ...changedFixtures(files.filter(isData), files),
  ];
}
