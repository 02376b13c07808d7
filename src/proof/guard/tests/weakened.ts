import { posix } from "node:path";
import type { Finding } from "../../../documents/finding.ts";
import type { ChangedFile } from "../../change.ts";
import { error } from "../../source/findings.ts";
import { addedLines, textOf } from "../../source/lines.ts";
import { outlineOf } from "../../source/outline.ts";
import { languageOf, roleOf } from "../../source/roles.ts";
import { child, descendants, fingerprint } from "../../source/syntax.ts";
import { treeOf } from "../../source/tree.ts";
import { disarming } from "../../static/disarming.ts";
import { TooMuchWork } from "./covers.ts";
import { changedFixtures } from "./fixtures.ts";
import { hazardIn } from "./hazards.ts";
import { movesIn } from "./moves.ts";
import { type Parsed, TestTracker } from "./parsed.ts";
import { weakenedUnparsed } from "./unparsed.ts";

const STEPS_PER_BYTE = 10;
const MIN_STEPS = 200_000;
/** Files that runners load by themselves, before every test. */
const LOADED_FOR_ALL = /^(conftest\.py|__init__\.py)$|setup/i;
const STEERING_HOOK =
  /^(pytest_(collection\w*|collect_\w+|ignore_collect|pycollect_\w+|runtest\w+|pyfunc_call|report_teststatus|cmdline_main|make_collect_report|load_initial_conftests)|collect_ignore(_glob)?)$/;
const STEERS = /skip|xfail|deselect|outcome|force_result|exitstatus|remove|clear|assign:|delete:|return:\([^)]/i;

function parse(path: string, bytes: Buffer | null): Parsed | null {
  const tree = bytes && treeOf(path, textOf(bytes));
  return tree && { path, tree, ...outlineOf(tree, languageOf(path) === "python") };
}

function newFocus(before: Parsed | null, after: Parsed): Finding[] {
  const focused = (file: Parsed | null) =>
    [...new Set(file?.tests.flatMap(({ frames }) => frames))].filter(({ kind }) => kind === "focus");
  const frame = focused(after)[focused(before).length];
  return frame
    ? [
        error(
          "test-focused",
          after.path,
          frame.node.line,
          "A focused test (only) makes the runner skip the others. Remove the focus.",
        ),
      ]
    : [];
}

/** A conftest or set-up file reaches tests that are not in the change, so it may replace nothing of the project's. */
function globalHazards(before: Parsed | null, after: Parsed): Finding[] {
  const old = new Set(before?.tree.children.map(fingerprint));
  const imports = descendants(after.tree)
    .filter(({ text }) => text === "import")
    .map((node) => child(node, 0).text);
  // What a fixture makes for itself is its own to change; what it imports is shared with every test.
  const locals = new Set(
    descendants(after.tree)
      .filter(({ kind, value }) => kind === "name" && value)
      .map(({ text }) => text),
  );
  for (const name of imports) locals.delete(name);
  const reliesOn = (name: string) => (languageOf(after.path) === "python" ? !locals.has(name) : name.startsWith("./"));
  return after.tree.children
    .filter((node) => !old.has(fingerprint(node)))
    .flatMap((node) => {
      const name = node.kind === "declare" ? child(node, 0).text : "";
      const setsOptions =
        name === "pytest_configure" && /assign:=\(member:\w+\(member:option\b/.test(fingerprint(node));
      const setsStatus =
        name === "pytest_sessionfinish" && /assign:=\(member:(exitstatus|testsfailed)/.test(fingerprint(node));
      if (
        setsOptions ||
        setsStatus ||
        (STEERING_HOOK.test(name) && (name.startsWith("collect") || STEERS.test(fingerprint(child(node, 1)))))
      ) {
        return [
          error("runner-settings", after.path, node.line, `${name} changes which tests run or how they are reported.`),
        ];
      }
      const hazard = name.startsWith("pytest_") ? null : hazardIn(node, true, { path: after.path, reliesOn });
      return hazard ? [error(hazard.rule, after.path, hazard.line, `Every existing test ${hazard.what}.`)] : [];
    });
}

/** Every way in which the change takes force from tests that were there before it. */
export function weakenedTests(files: ChangedFile[]): Finding[] {
  const isData = ({ path }: ChangedFile) => roleOf(path) === "test-support" && languageOf(path) === "text";
  const holdsTests = ({ path }: ChangedFile) => roleOf(path).startsWith("test") || languageOf(path) === "rust";
  const code = files.filter((file) => holdsTests(file) && !isData(file));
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
    const isGlobal = roleOf(file.path) === "test-support" && LOADED_FOR_ALL.test(posix.basename(file.path));
    if (after && isGlobal) findings.push(...globalHazards(before, after));
    try {
      if (before && isParsed(side)) findings.push(...tracker.findingsFor(before));
      else if (file.before && (file.after || roleOf(file.path) !== "test-support")) byLines.push(file);
    } catch (cause) {
      if (!(cause instanceof TooMuchWork || cause instanceof RangeError)) throw cause;
      byLines.push(file);
    }
  }
  return [...findings, ...weakenedUnparsed(byLines, code), ...changedFixtures(files.filter(isData), files)];
}
