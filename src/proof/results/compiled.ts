import { captures, countOf, markedTests, type Reader, tally } from "./results.ts";

const GO_MARKS = { PASS: "passed", FAIL: "failed", SKIP: "skipped" } as const;

export const readGoTest: Reader = (text) => {
  // With -json the same lines arrive as strings.
  const output = text.replace(/^\{"Time":.*?"Output":"(.*?)(?:\\n)?"\}$/gm, (_, line: string) =>
    line.replaceAll("\\t", "\t"),
  );
  if (!/^(ok {2}|FAIL|\? {3})\t\S|^=== RUN {3}/m.test(output)) return null;
  const tests = markedTests(output, /^ {0,80}--- (?<mark>PASS|FAIL|SKIP): (?<name>\S+)/gm, GO_MARKS);
  const started = captures(output, /^=== RUN {3}(\S+)/gm).length;
  // Without -v a package's line is all there is, so each package counts as one test.
  const packages = started > 0 ? [] : captures(output, /^ok {2}\t(\S+)\t[^[\n]*$/gm);
  const results = tally(tests, tests.length >= started && /^(ok {2}|FAIL|\? {3})\t/m.test(output));
  const broken = captures(output, /^FAIL\t(\S+)/gm).length;
  return { ...results, passed: results.passed + packages.length, failed: Math.max(results.failed, broken) };
};

const CARGO_MARKS = { ok: "passed", FAILED: "failed", ignored: "skipped" } as const;

export const readCargoTest: Reader = (output) => {
  const started = captures(output, /^running (\d+) tests?$/gm).length;
  if (started === 0) return null;
  const totals = captures(output, /test result: \w+\. (\d.*)$/gm);
  // A documentation test is named after its line, which moves.
  const tests = markedTests(output, /^test (?<name>.+) \.\.\. (?<mark>ok|FAILED|ignored)/gm, CARGO_MARKS).map(
    ({ name, status }) => ({ name: name.replace(/ \(line \d+\)/, ""), status }),
  );
  return {
    passed: countOf(totals, "passed"),
    failed: countOf(totals, "failed"),
    skipped: countOf(totals, "ignored"),
    tests,
    complete: totals.length >= started,
  };
};
