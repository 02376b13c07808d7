import * as z from "zod";
import {
  captures,
  countOf,
  markedTests,
  type Reader,
  sumOf,
  type TestRecord,
  type TestResults,
  tally,
  withoutDuration,
} from "./results.ts";

const MARKS = { "✓": "passed", "✔": "passed", "×": "failed", "✕": "failed", "↓": "skipped", "○": "skipped" } as const;

function listed(output: string, pattern: RegExp): TestRecord[] {
  return markedTests(output, pattern, MARKS).map(({ name, status }) => ({ name: withoutDuration(name), status }));
}

function failures(names: string[]): TestRecord[] {
  return [...new Set(names)].map((name) => ({ name, status: "failed" }));
}

/** A file that cannot be loaded has no tests to fail, and is counted on the line for files. */
function fromTotals(totals: string[], fileTotals: string[], tests: TestRecord[]): TestResults {
  const [passed, failed] = [countOf(totals, "passed"), countOf(totals, "failed")];
  const skipped = countOf(totals, "skipped|todo|expected fail");
  const stated = sumOf(totals.join("\n"), /\((\d+)\)$/gm);
  const complete = passed + failed + skipped >= stated;
  return { passed, failed: Math.max(failed, countOf(fileTotals, "failed")), skipped, tests, complete };
}

export const readVitest: Reader = (output) => {
  const totals = captures(output, /^ {1,9}Tests {2}(\d.*|no tests)$/gm);
  if (totals.length === 0) {
    if (/^No test files found/m.test(output)) return tally([]);
    return /^ RUN {2}v\d/m.test(output) ? tally([], false) : null;
  }
  // Only the verbose reporter names every test, always as `file > name`.
  const named = listed(output, /^ (?<mark>[✓↓]) \S[^>\n]{0,300} > (?<name>.+)$/gm);
  const failed = failures(captures(output, /^ FAIL {2}(.+)$/gm));
  const unloaded = captures(output, /^ FAIL {2}.{1,500} \[ (.{1,500}) \]$/gm);
  return { ...fromTotals(totals, captures(output, /^ Test Files {2}(.*)$/gm), [...named, ...failed]), unloaded };
};

/** A project's name may stand before the path, and a duration after it. */
const JEST_UNLOADED =
  /^ ?FAIL {1,2}(?:.{1,200} )?(?:\.\/)?(\S{1,500}\.\w{1,5})(?: \(.{1,60}\))?\n {2}● Test suite failed to run$/gm;

export const readJest: Reader = (output) => {
  const totals = captures(output, /^Tests: {1,9}(\d.*)$/gm);
  if (totals.length === 0) return /^No tests found/m.test(output) ? tally([]) : null;
  const named = listed(output, /^ {2,80}(?<mark>[✓○]) (?:skipped )?(?<name>.+)$/gm);
  const failed = failures(captures(output, /^ {2}● (?!Console$)(.+)$/gm));
  const unloaded = captures(output, JEST_UNLOADED);
  return { ...fromTotals(totals, captures(output, /^Test Suites: (.*)$/gm), [...named, ...failed]), unloaded };
};

export const readMocha: Reader = (output) => {
  const totals = captures(output, /^ {2}(\d+ (?:passing \(\w+\)|pending|failing))$/gm);
  if (!totals.some((line) => line.includes("passing"))) return null;
  const [listing = ""] = output.split(/^ {2}\d+ passing/m);
  const failed = failures(captures(listing, /^ {2,80}\d+\) (.+)$/gm));
  return {
    ...tally([...listed(listing, /^ {2,80}(?<mark>✔) (?<name>.+)$/gm), ...failed]),
    passed: countOf(totals, "passing"),
    failed: countOf(totals, "failing"),
    skipped: countOf(totals, "pending"),
  };
};

const jsonReportSchema = z.object({
  testResults: z.array(z.object({ assertionResults: z.array(z.object({ title: z.string(), status: z.string() })) })),
});

/** What `jest --json` and `vitest --reporter=json` print. */
export const readJsonReport: Reader = (output) => {
  const line = output.split("\n").find((text) => text.startsWith('{"num'));
  try {
    const results = jsonReportSchema.parse(JSON.parse(line ?? "")).testResults;
    return tally(
      results
        .flatMap(({ assertionResults }) => assertionResults)
        .map(({ title, status }) => ({
          name: title,
          status: status === "passed" || status === "failed" ? status : "skipped",
        })),
    );
  } catch {
    return null;
  }
};
