import type { ChangedFile } from "../../../change/change.ts";
import type { Finding } from "../../../text/finding.ts";
import { assertionOf, isFramework } from "../../source/assertions.ts";
import { error } from "../../source/findings.ts";
import { addedLines, textOf } from "../../source/lines.ts";
import { outlineOf } from "../../source/outline.ts";
import { belongsToTests, hasTestName, languageOf, roleOf } from "../../source/roles.ts";
import { descendants, spelling } from "../../source/syntax.ts";
import { treeOf } from "../../source/tree.ts";
import { disarming } from "../../static/disarming.ts";
import { TooMuchWork } from "./covers.ts";
import { changedFixtures } from "./fixtures.ts";
import { movesIn } from "./moves.ts";
import { setUpHazards } from "./set-up.ts";
import { type Parsed, TestTracker } from "./tracker.ts";
import { weakenedUnparsed } from "./unparsed.ts";

const STEPS_PER_BYTE = 10;
const MIN_STEPS = 200_000;

function parse(path: string, bytes: Buffer | null): Parsed | null {
  const tree = bytes && treeOf(path, textOf(bytes));
  return tree && { path, tree, ...outlineOf(path, tree) };
}

/** A product can have a folder named `tests`. Its files have no test's name, no tests and no assertions. */
function isProductCode({ path, before }: ChangedFile): boolean {
  const isCandidate = /^(src|lib|app)\/.+\/tests?\//.test(path) && roleOf(path) === "test" && !hasTestName(path);
  const old = isCandidate ? parse(path, before) : null;
  return (
    old?.tests.length === 0 && !descendants(old.tree).some((node) => isFramework(node) || assertionOf(node, false))
  );
}

const FOCUS = /(^|\.)(it|test|describe|suite|context)\.only$|\.runOnly$/;

/** The lines that focus a test, whether they call `it.only` or pass it on under another name. */
function focusLines(file: Parsed | null): number[] {
  if (!file) return [];
  const frames = file.tests.flatMap((test) => test.frames).filter(({ kind }) => kind === "focus");
  const members = descendants(file.tree).filter((node) => node.kind === "member" && FOCUS.test(spelling(node)));
  return [...new Set([...frames.map(({ node }) => node), ...members])].map(({ line }) => line);
}

function newFocus(before: Parsed | null, after: Parsed): Finding[] {
  const line = focusLines(after)[focusLines(before).length];
  const message = "A focused test (only) makes the runner skip the others. Remove the focus.";
  return line ? [error("test-focused", after.path, line, message)] : [];
}

/** Every way in which the change takes force from tests that were there before it. */
export function weakenedTests(files: ChangedFile[]): Finding[] {
  const isData = ({ path }: ChangedFile) => roleOf(path) === "test-support" && languageOf(path) === "text";
  const holdsTests = ({ path }: ChangedFile) => belongsToTests(path) || languageOf(path) === "rust";
  const code = files.filter((file) => holdsTests(file) && !isData(file) && !isProductCode(file));
  const sides = code.map((file) => ({
    file,
    before: parse(file.path, file.before),
    after: parse(file.path, file.after),
  }));
  const isParsed = ({ file, before, after }: (typeof sides)[number]) => before && (after || !file.after);
  const olds = sides.filter(isParsed).flatMap(({ before }) => before ?? []);
  const size = code.reduce((sum, { before, after }) => sum + (before?.length ?? 0) + (after?.length ?? 0), 0);
  const tracker = new TestTracker(
    olds,
    sides.flatMap(({ after }) => after ?? []),
    movesIn(files),
    MIN_STEPS + size * STEPS_PER_BYTE,
  );
  const findings: Finding[] = [];
  const byLines: ChangedFile[] = [];
  for (const side of sides) {
    const { file, before, after } = side;
    if (after) findings.push(...newFocus(before, after));
    if (after) findings.push(...disarming(file.path, after.tree, addedLines(file)));
    try {
      if (before && isParsed(side)) findings.push(...tracker.findingsFor(before));
      else if (file.before && (file.after || roleOf(file.path) !== "test-support")) byLines.push(file);
    } catch (cause) {
      if (!(cause instanceof TooMuchWork || cause instanceof RangeError)) throw cause;
      byLines.push(file);
    }
  }
  return [
    ...findings,
    ...setUpHazards(files),
    ...weakenedUnparsed(byLines, code),
    ...changedFixtures(files.filter(isData), files),
  ];
}
