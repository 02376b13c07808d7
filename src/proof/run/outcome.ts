import type { CommandRecord } from "../../change/report.ts";
import type { ProcessResult } from "../../system/process.ts";
import { describeResults, namesOf, type TestResults } from "../results/results.ts";
import { quoted } from "../source/findings.ts";

/** One execution of one command. */
export interface Outcome extends Pick<ProcessResult, "ending" | "exitCode" | "output"> {
  command: string;
  results: TestResults | null;
  /** The test runners that the command is known to start. */
  runners: string[];
  /** Whether it executes tests, through a runner or as a plain script. */
  runsTests: boolean;
  /** Whether all that it starts are programs such as `echo` and `true`. */
  isIdle: boolean;
  milliseconds: number;
  /** The tracked files that it changed. */
  rewritten: string[];
  /** What failed and then passed on the same code. `tests` is empty when the command names none. */
  flake?: { tests: string[]; output: string };
}

export interface Fault {
  rule: string;
  /** Completes the sentence "The command …". */
  what: string;
}

const NOT_FOUND = 127;
const NOT_EXECUTABLE = 126;

export function cannotStart({ ending, exitCode, output }: Outcome): boolean {
  const lacksScript = /^npm (error|ERR!) Missing script|^\S*python[\d.]*: No module named/m.test(output);
  return (
    ending === "not-started" || exitCode === NOT_FOUND || exitCode === NOT_EXECUTABLE || (exitCode !== 0 && lacksScript)
  );
}

function failures({ results }: Outcome): string {
  const [first] = results ? namesOf(results, "failed") : [];
  if (!results || results.failed === 0) return "";
  return `: ${describeResults(results)}${first ? `, starting with ${quoted(first)}` : ""}`;
}

/** In order: the first that applies is the fault. */
const FAULTS: [rule: string, applies: (outcome: Outcome) => boolean, what: (outcome: Outcome) => string][] = [
  ["cancelled", ({ ending }) => ending === "cancelled", () => "was cancelled"],
  ["timed-out", ({ ending }) => ending === "timed-out", () => "did not end within its time limit and was stopped"],
  [
    "cannot-start",
    cannotStart,
    () => "could not start. It runs in a clean copy, so what it needs must be committed or installed by `setup`",
  ],
  ["command-failed", ({ exitCode }) => exitCode === null, () => "was ended by a signal"],
  [
    "command-failed",
    ({ exitCode }) => exitCode !== 0,
    (run) => `failed with exit status ${run.exitCode}${failures(run)}`,
  ],
  [
    "tests-failed",
    ({ results }) => (results?.failed ?? 0) > 0,
    (run) => `exited 0 although tests failed${failures(run)}`,
  ],
  ["ended-early", ({ results }) => results?.complete === false, () => "exited 0 before its tests had finished"],
  [
    "no-results",
    ({ results, runners }) => !results && runners.length > 0,
    ({ runners }) => `exited 0 with no results from ${runners.join(" or ")}: it ended early, or its output is hidden`,
  ],
  [
    "only-skipped",
    ({ results }) => results?.passed === 0 && results.skipped > 0,
    () => "ran no tests: every one was skipped",
  ],
  ["no-tests", ({ results }) => results?.passed === 0, () => "ran no tests"],
];

/** Why an outcome is no proof, or null when it is green. */
export function faultOf(outcome: Outcome): Fault | null {
  const [rule, , what] = FAULTS.find(([, applies]) => applies(outcome)) ?? [];
  return rule && what ? { rule, what: what(outcome) } : null;
}

export function code(command: string): string {
  const line = command.trim().replace(/\s+/g, " ");
  return `\`${line.length > 120 ? `${line.slice(0, 120)}…` : line}\``;
}

const [KEPT_START, KEPT_END] = [2000, 4000];

/** The start, the first failure and the end: runners put their totals last. */
function trimmed(output: string): string {
  if (output.length <= KEPT_START + KEPT_END) return output;
  const failure = output.search(/^ {0,80}(not ok|✖|FAIL|--- FAIL|●|_{3,} |error\b)/m);
  const start = failure < 0 ? 0 : Math.min(failure, output.length - KEPT_START - KEPT_END);
  return `${start > 0 ? "[…]\n" : ""}${output.slice(start, start + KEPT_START)}\n[…]\n${output.slice(-KEPT_END)}`;
}

export function recordOf(label: string, outcome: Outcome, passes: boolean, mustFail = false): CommandRecord {
  const { command, results, exitCode, ending, output, flake } = outcome;
  const ended = ending === "exited" ? `exit status ${exitCode ?? "unknown"}` : ending.replace("-", " ");
  const told = `${results && ending === "exited" ? describeResults(results) : ended}${flake ? ", on a repeat" : ""}`;
  return {
    label,
    command,
    status: passes ? "pass" : "fail",
    outcome: passes && mustFail && faultOf(outcome) ? `red, as it must be (${told})` : told,
    output: trimmed(flake && !faultOf(outcome) ? flake.output : output),
  };
}

export function describeRewriting({ rewritten }: Outcome): string {
  const others = rewritten.length > 3 ? ` and ${rewritten.length - 3} more` : "";
  return `rewrites tracked files (${rewritten.slice(0, 3).join(", ")}${others})`;
}
