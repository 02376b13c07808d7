import { captures, countOf, markedTests, type Reader, sumOf, type TestRecord, tally } from "./results.ts";

const PYTEST_TOTALS = /^(?:=+ )?((?:\d+ [a-z ]{1,30}(?:, )?){1,9}|no tests ran) in \d[\d.]*s\b/gm;
const VERBOSE_PASS = /^(?<name>[^\s:]{1,300}::.{1,500}?) (?<mark>PASSED)(?: {1,200}\[ {0,2}\d{1,3}%\])?$/gm;
const PYTEST_MARKS = { PASSED: "passed", FAILED: "failed", ERROR: "failed" } as const;

export const readPytest: Reader = (output) => {
  const totals = captures(output, PYTEST_TOTALS);
  const sessions = output.match(/^=+ test session starts =+$/gm)?.length ?? 0;
  if (totals.length === 0) return sessions > 0 ? tally([], false) : null;
  const summary = markedTests(output, /^(?<mark>PASSED|FAILED|ERROR) (?<name>.+)$/gm, PYTEST_MARKS);
  // tox keeps our request for a full summary from pytest, and then only `-v` names what passes.
  const verbose = summary.some(({ status }) => status === "passed")
    ? []
    : markedTests(output, VERBOSE_PASS, PYTEST_MARKS);
  // Names go without their file, so that a test may move.
  const tests = [...verbose, ...summary].map(({ name, status }) => ({
    name: (status === "failed" ? (name.split(" - ")[0] ?? "") : name).replace(/^.*?\.\w+::/, ""),
    status,
  }));
  return {
    passed: countOf(totals, "passed"),
    failed: countOf(totals, "failed|errors?"),
    skipped: countOf(totals, "skipped|xfailed|xpassed"),
    tests,
    complete: totals.length >= sessions && !/^!+ (_pytest\.outcomes\.Exit|KeyboardInterrupt)/m.test(output),
  };
};

const UNITTEST_MARKS = { ok: "passed", skipped: "skipped", FAIL: "failed", ERROR: "failed" } as const;

export const readUnittest: Reader = (output) => {
  const runs = [...output.matchAll(/^Ran (\d+) tests? in \d[\d.]*s\n\n(?:OK|FAILED|NO TESTS RAN)(.*)$/gm)];
  if (runs.length === 0) return null;
  const count = (words: string): number =>
    sumOf(runs.map((run) => run[2]).join(), new RegExp(`(?:\\(|, )(?:${words})=(\\d+)`, "g"));
  const [failed, skipped] = [count("failures|errors|unexpected successes"), count("skipped|expected failures")];
  const ran = runs.reduce((sum, run) => sum + Number(run[1]), 0);
  const tests: TestRecord[] = [
    ...markedTests(output, /^(?<name>\w+) \([\w.]+\) \.\.\. (?<mark>ok|skipped)\b/gm, UNITTEST_MARKS),
    ...markedTests(output, /^(?<mark>FAIL|ERROR): (?<name>\w[\w.]*) \(/gm, UNITTEST_MARKS),
  ];
  return { passed: Math.max(0, ran - failed - skipped), failed, skipped, tests, complete: true };
};
