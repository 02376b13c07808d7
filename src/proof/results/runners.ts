import { stripVTControlCharacters } from "node:util";
import { readCargoTest, readGoTest } from "./compiled.ts";
import { readJest, readJsonReport, readMocha, readVitest } from "./javascript.ts";
import { readJunit } from "./junit.ts";
import { readPytest, readUnittest } from "./python.ts";
import { captures, combined, type Reader, type TestResults, tally } from "./results.ts";
import { readNodeSpec, readTap } from "./tap.ts";
import * as totals from "./totals.ts";

export interface Runner {
  name: string;
  /** Matches a program with its arguments. */
  starts: RegExp;
  readers: Reader[];
}

/** A row of marks and nothing else: node:test's "dot" reporter, or `pytest -qq`. */
const readDots: Reader = (output) => {
  const marks = captures(output, /^([.XFEsx]+)(?: +\[ {0,2}\d+%\])?$/gm).join("");
  const count = (pattern: RegExp): number => marks.match(pattern)?.length ?? 0;
  return marks ? { ...tally([]), passed: count(/\./g), failed: count(/[XFE]/g), skipped: count(/[sx]/g) } : null;
};

export const NODE_TEST: Runner = {
  name: "node:test",
  starts: /^(node|tsx)( \S+)*? --test( |$)/,
  readers: [readTap, readNodeSpec],
};

/** Maven and Gradle need no row: they write JUnit XML. Nor does tox, which shows the output of the runner inside it. */
export const RUNNERS: Runner[] = [
  NODE_TEST,
  { name: "vitest", starts: /^(node \S*\/)?vitest\b/, readers: [readJsonReport, readVitest, readTap] },
  { name: "jest", starts: /^(node (-\S+ )*\S*\/)?jest\b/, readers: [readJsonReport, readJest] },
  { name: "mocha", starts: /^mocha\b/, readers: [readMocha, readTap] },
  { name: "AVA", starts: /^((c8|nyc)( -\S+)* )?ava( |$)/, readers: [totals.readAva, readTap] },
  { name: "bun test", starts: /^bun test\b/, readers: [totals.readBun] },
  { name: "jasmine", starts: /^jasmine( |$)/, readers: [totals.readJasmine] },
  { name: "TAP", starts: /^(tape?|bats)( |$)/, readers: [readTap] },
  { name: "pytest", starts: /^py\.?test\b/, readers: [readPytest] },
  {
    name: "unittest",
    starts: /^unittest\b|^((python\S* )?(\S*\/)?manage\.py|django(-admin)?) test\b/,
    readers: [readUnittest],
  },
  { name: "go test", starts: /^go test\b|^gotestsum(?! tool)\b/, readers: [totals.readGotestsum, readGoTest] },
  { name: "cargo test", starts: /^cargo (\+\S+ )?(test|nextest run)\b/, readers: [totals.readNextest, readCargoTest] },
  { name: "RSpec", starts: /^(bin\/)?rspec\b/, readers: [totals.readRspec] },
  { name: "ExUnit", starts: /^mix test( |$)/, readers: [totals.readRspec] },
  { name: "minitest", starts: /^rails test\b/, readers: [totals.readMinitest] },
  { name: "PHPUnit", starts: /^phpunit\b/, readers: [totals.readPhpunit] },
  { name: "dotnet test", starts: /^dotnet test\b/, readers: [totals.readDotnet] },
];

/**
 * What a command's tests reported. When its runners are known only their formats are read, since a test may print
 * another runner's output. `reports` are the XML files that the command wrote.
 */
export function readResults(rawOutput: string, runners: Runner[], reports: string[] = []): TestResults | null {
  const output = stripVTControlCharacters(rawOutput).replace(/\r\n?/g, "\n");
  const fitting = (runners.length > 0 ? runners : RUNNERS).flatMap(
    ({ readers }) => readers.find((read) => read(output)) ?? [],
  );
  const printed = [...new Set(fitting)].flatMap((read) => read(output) ?? []);
  const fromXml = (texts: string[]): TestResults | null => combined(texts.flatMap((text) => readJunit(text) ?? []));
  return (
    combined(printed) ??
    fromXml(reports) ??
    (/^<(\?xml|testsuite)/m.test(output) ? fromXml([output]) : null) ??
    (runners.length > 0 ? readDots(output) : null)
  );
}
