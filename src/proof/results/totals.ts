import { captures, markedTests, type Reader, sumOf, type TestStatus, tally, withoutDuration } from "./results.ts";

/** A runner that closes with its totals. Each count is a pattern whose first group is a number in those lines. */
interface Format {
  /** Its first group is a closing line. */
  closing: RegExp;
  /** A runner gives either the passes or the number of all tests. */
  counts: { failed: RegExp; skipped: RegExp } & ({ passed: RegExp } | { all: RegExp });
  /** Lines that name a test, with a `name` group and a `mark` that is a key of `marks`. */
  names?: { line: RegExp; marks: Record<string, TestStatus> };
}

function reader({ closing, counts, names }: Format): Reader {
  return (output) => {
    const totals = captures(output, closing).join("\n");
    if (totals === "") return null;
    const [failed, skipped] = [sumOf(totals, counts.failed), sumOf(totals, counts.skipped)];
    const passed = "passed" in counts ? sumOf(totals, counts.passed) : sumOf(totals, counts.all) - failed - skipped;
    const listed = names ? markedTests(output, names.line, names.marks) : [];
    // Most runners list their failures again at the end.
    const failures = new Map(listed.filter(({ status }) => status === "failed").map((test) => [test.name, test]));
    const tests = [...listed.filter(({ status }) => status !== "failed"), ...failures.values()].map(
      ({ name, status }) => ({ name: withoutDuration(name), status }),
    );
    // AVA leaves the passes out of its totals when a test fails.
    return { passed: Math.max(passed, tally(tests).passed), failed, skipped, tests, complete: true };
  };
}

const before = (words: string): RegExp => new RegExp(`(?<!\\d)(\\d{1,9}) (?:${words})\\b`, "g");
const after = (words: string): RegExp => new RegExp(`\\b(?:${words}): {1,9}(\\d{1,9})`, "gi");

export const readAva = reader({
  closing:
    /^ {2}(\d+ (?:tests? (?:passed|failed|skipped|todo|remained pending.*)|known failures?|hooks? failed|uncaught exceptions?|unhandled rejections?))$/gm,
  counts: {
    passed: before("tests? passed"),
    failed: before("(?:tests?|hooks?) failed|uncaught|unhandled|tests? remained"),
    skipped: before("tests? (?:skipped|todo)|known failures?"),
  },
  names: {
    // The file comes before the name only when there are several, so a second file would rename every test.
    line: /^ {2}(?<mark>✔|✘ \[fail\]:|- \[skip\]) (?:.{1,300} › )?(?<name>.+)$/gm,
    marks: { "✔": "passed", "✘ [fail]:": "failed", "- [skip]": "skipped" },
  },
});

export const readBun = reader({
  closing: /^((?: {1,9}\d+ (?:pass|skip|todo|fail|errors?)\n){2,5})(?=(?: .*\n){0,4}Ran \d+ tests? across)/gm,
  counts: { passed: before("pass"), failed: before("fail"), skipped: before("skip|todo") },
  names: {
    line: /^\((?<mark>pass|fail|skip)\) (?<name>.+?)(?: \[[\d.]{1,20}m?s\])?$/gm,
    marks: { pass: "passed", fail: "failed", skip: "skipped" },
  },
});

export const readJasmine = reader({
  closing: /^(\d+ specs?, \d+ failures?.*)$/gm,
  counts: { all: before("specs?"), failed: before("failures?"), skipped: before("pending") },
  names: { line: /^\d+\) (?<name>.+)\n {2}(?<mark>Message):$/gm, marks: { Message: "failed" } },
});

export const readGotestsum = reader({
  closing: /^DONE (?:\d+ runs, )?(\d+ tests?.*) in \d/gm,
  counts: { all: before("tests?"), failed: before("failures?|errors?"), skipped: before("skipped") },
  names: {
    line: /^(?<mark>PASS|=== FAIL:|=== SKIP:) (?:\S{1,300}[ .])?(?<name>(?:Test|Example|Fuzz)\S*) \(/gm,
    marks: { PASS: "passed", "=== FAIL:": "failed", "=== SKIP:": "skipped" },
  },
});

export const readNextest = reader({
  closing: /^ {1,9}Summary \[ {0,9}[\d.]+s\] [\d/]+ tests? run: (.*)$/gm,
  counts: { passed: before("passed"), failed: before("failed|timed out|exec failed"), skipped: before("skipped") },
  names: {
    line: /^ {1,12}(?<mark>PASS|LEAK|FAIL|TIMEOUT) \[ {0,9}[\d.]+s\] (?:\([^)\n]{1,20}\) )?\S+ (?<name>\S+)$/gm,
    marks: { PASS: "passed", LEAK: "passed", FAIL: "failed", TIMEOUT: "failed" },
  },
});

/** ExUnit closes in nearly the same words. */
export const readRspec = reader({
  closing: /^((?:\d+ (?:examples?|tests?|doctests?|propert(?:y|ies)), ){1,3}\d+ failures?.*)$/gm,
  counts: {
    all: before("examples?|tests?|doctests?|property|properties"),
    failed: before("failures?|errors? occurred|invalid"),
    skipped: before("pending|skipped|excluded"),
  },
  names: { line: /^(?<mark>rspec) \S+ # (?<name>.+)$/gm, marks: { rspec: "failed" } },
});

export const readMinitest = reader({
  closing: /^(\d+ (?:runs|tests), \d+ assertions, \d+ failures, .*)$/gm,
  counts: { all: before("runs|tests"), failed: before("failures|errors"), skipped: before("skips|pendings|omissions") },
  names: {
    line: /^(?: {1,9}\d+\) )?(?<mark>Failure|Error):\n(?<name>\S+#\w+)/gm,
    marks: { Failure: "failed", Error: "failed" },
  },
});

export const readPhpunit = reader({
  closing: /^(OK \(\d+ tests?, |Tests: \d+, Assertions: .*|No tests executed!)/gm,
  counts: {
    all: /(?:OK \(|Tests: )(\d{1,9})/g,
    failed: after("Failures|Errors"),
    skipped: after("Skipped|Incomplete"),
  },
  names: { line: /^\d+\) (?<name>\S+::.+)\n(?<mark>Failed) /gm, marks: { Failed: "failed" } },
});

export const readDotnet = reader({
  closing:
    /^(?:(?:Passed|Failed|Skipped)! {1,2}- |Test summary: |Total tests: \d+\n|Test run summary: .*\n)((?:[ ,\n]{0,9}(?:total|failed|passed|succeeded|skipped): {1,9}\d+){1,5})/gim,
  counts: { passed: after("passed|succeeded"), failed: after("failed"), skipped: after("skipped") },
  names: {
    line: /^ {2}(?<mark>Passed|Failed|Skipped) (?<name>\S.*?) \[[^\]\n]{1,20}\]$/gm,
    marks: { Passed: "passed", Failed: "failed", Skipped: "skipped" },
  },
});
