import { count } from "../../text/layout.ts";

export type TestStatus = "passed" | "failed" | "skipped";

export interface TestRecord {
  name: string;
  status: TestStatus;
}

/** What a runner reported. The counts are always whole; `tests` holds the names that it printed, if any. */
export interface TestResults extends Record<TestStatus, number> {
  tests: TestRecord[];
  /** Tests and suites that passed and have children. They are not counted. */
  parents?: string[];
  /** The test files that could not be loaded, as the runner wrote their paths. */
  unloaded?: string[];
  /** False when the output stops before the runner's closing lines. */
  complete: boolean;
}

/** Null when the output is not this runner's. */
export type Reader = (output: string) => TestResults | null;

export function namesOf({ tests }: TestResults, status: TestStatus): string[] {
  return tests.filter((test) => test.status === status).map(({ name }) => name);
}

/** A green run by a runner that names only the tests that fail, as vitest and jest do unless told otherwise. */
export function passedUnnamed(results: TestResults | null): boolean {
  if (!results) return false;
  return results.complete && results.passed > 0 && results.failed === 0 && namesOf(results, "passed").length === 0;
}

export function tally(tests: TestRecord[], complete = true): TestResults {
  const sum = (status: TestStatus): number => tests.filter((test) => test.status === status).length;
  return { passed: sum("passed"), failed: sum("failed"), skipped: sum("skipped"), tests, complete };
}

export function combined(parts: TestResults[]): TestResults | null {
  if (parts.length === 0) return null;
  const sum = (status: TestStatus): number => parts.reduce((total, part) => total + part[status], 0);
  return {
    passed: sum("passed"),
    failed: sum("failed"),
    skipped: sum("skipped"),
    tests: parts.flatMap(({ tests }) => tests),
    parents: parts.flatMap(({ parents = [] }) => parents),
    unloaded: parts.flatMap(({ unloaded = [] }) => unloaded),
    complete: parts.every(({ complete }) => complete),
  };
}

/** The first group of every match. */
export function captures(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map((match) => match[1] ?? "");
}

/** Adds up the numbers that the first group captures. */
export function sumOf(text: string, pattern: RegExp): number {
  return captures(text, pattern).reduce((total, number) => total + Number(number), 0);
}

/** Adds up phrases such as "3 passed" in a runner's closing lines. `words` is a pattern. */
export function countOf(lines: string[], words: string): number {
  return sumOf(lines.join("\n"), new RegExp(`(?<!\\d)(\\d{1,9}) (?:${words})\\b`, "g"));
}

/** Tests from lines that each hold a `mark` and a `name` group. Unknown marks are left out. */
export function markedTests(text: string, pattern: RegExp, marks: Record<string, TestStatus>): TestRecord[] {
  return [...text.matchAll(pattern)].flatMap(({ groups }) => {
    const status = marks[groups?.mark ?? ""];
    return status ? [{ name: groups?.name ?? "", status }] : [];
  });
}

export function withoutDuration(name: string): string {
  return name.replace(/ \(?\d{1,9}(\.\d{1,9})? ?m?s\)?$/, "");
}

export function describeResults({ passed, failed, skipped }: TestResults): string {
  const others = [failed > 0 ? `, ${failed} failed` : "", skipped > 0 ? `, ${skipped} skipped` : ""];
  return `${count(passed, "test")} passed${others.join("")}`;
}
