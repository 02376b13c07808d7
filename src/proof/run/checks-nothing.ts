import { clip } from "../../text/visible-text.ts";
import { faultOf, type Outcome } from "./outcome.ts";

/** A tool that gave up, as opposed to one that finished and found faults. */
const GAVE_UP = [
  /^(Traceback \(most recent call last\)|INTERNALERROR|panic: |Segmentation fault|FATAL ERROR|Node\.js v\d)/,
  /^(ERROR: )?usage: |\b(unknown|unrecogni[sz]ed|invalid|bad|unexpected|no such) (option|argument|flag|command)s?\b/i,
  /Oops! Something went wrong|couldn't find .*config|(invalid|failed to (load|parse|read)|can't (load|read)) config/i,
  /errors prevented further checking|errors? during collection|^ruff failed|^ImportError while loading conftest/,
  /^error TS(5\d{3}|18003)|No files matching the pattern|No files were processed/,
];

/** Tests that were never reached, which runners count as failed ones. */
const NOT_LOADED =
  /\b(Syntax|Import|ModuleNotFound|Load)Error\b|Cannot find (module|package)|\[(build|setup) failed\]|suite failed to run|Failed Suites/;

const SAYS_NO_TESTS =
  /\bno (tests?|specs?|test files?)( (were|are))? (found|specified|executed|to run|yet|available)|^no tests?\.?$|^0 (examples|tests|runs|specs)\b/i;

/** A finding names a file or is counted. */
const FINDING =
  /[\w-]\.[A-Za-z]\w{0,9}\b|\b[1-9]\d* (\w+ ){0,3}(error|problem|vulnerabilit|fail|issue|offen[cs]e|warning)/;

const NO_TEST_RAN = ["no-tests", "only-skipped", "no-results"];

/** Without the lines in which a package manager repeats the script and its own exit status. */
function ownLines(output: string): string[] {
  const lines = output.split("\n").map((line) => line.slice(0, 400).trim());
  return lines.filter((line) => line && !/^(> |\$ |npm (error|ERR!|notice)|ELIFECYCLE|make\S*: \*\*\*)/.test(line));
}

export function isForTests(name: string, { command, runsTests, runners }: Outcome): boolean {
  return runsTests || runners.length > 0 || /test/i.test(`${name} ${command}`);
}

function whyNoTestRan(name: string, outcome: Outcome, lines: string[]): string | null {
  const { results, isIdle } = outcome;
  const fault = faultOf(outcome);
  if (fault && NO_TEST_RAN.includes(fault.rule)) return fault.what;
  if (results) return results.complete && results.passed + results.failed === 0 ? "ran no tests" : null;
  if (!isForTests(name, outcome)) return null;
  return isIdle || lines.some((line) => SAYS_NO_TESTS.test(line)) ? "ran no tests" : null;
}

function whyItAborted({ results, runners, exitCode }: Outcome, lines: string[]): string | null {
  if (results?.complete === false) return "ended before its tests had finished";
  if (exitCode === 0 || (results?.passed ?? 0) > 0) return null;
  const sign = lines.find((line) => (results ? NOT_LOADED.test(line) : GAVE_UP.some((pattern) => pattern.test(line))));
  const aborted = (line: string): string => `aborted (${clip(line, 200)})`;
  if (results) return sign === undefined ? null : aborted(sign);
  const [last] = lines.slice(-1);
  if (last === undefined) return "failed and printed nothing, so a new fault cannot be told from an old one";
  const hasFinished = sign === undefined && exitCode !== null && runners.length === 0;
  if (hasFinished && lines.some((line) => FINDING.test(line))) return null;
  return aborted(lines.find((line) => /^[\w.]*(Error|Exception)\b.*: /.test(line)) ?? sign ?? last);
}

/** Why a check's outcome says nothing about the code, or null. It completes the sentence "The command …". */
export function whyItChecksNothing(name: string, outcome: Outcome): string | null {
  const lines = ownLines(outcome.output);
  return whyNoTestRan(name, outcome, lines) ?? whyItAborted(outcome, lines);
}
