import { scriptsIn } from "../../documents/package-json.ts";
import { NODE_TEST, RUNNERS, readResults } from "../results/runners.ts";
import { belongsToTests } from "../source/roles.ts";
import { callsOf, runnersOf, scriptsRunBy } from "./calls.ts";
import { withoutFileEntries } from "./node-files.ts";
import type { Outcome } from "./outcome.ts";

export interface FinishedExecution {
  command: string;
  output: string;
  /** The XML files that it wrote. */
  reports: string[];
  /** Reads a file of the copy that it ran in. */
  read: (path: string) => string | null;
  watched: string[];
}

/** A test file that is run directly still has a runner, which must report. */
const RUNNER_INSIDE: [sign: RegExp, runner: string][] = [
  [/["']node:test["']/, "node:test"],
  [/^(import|from) unittest\b[\s\S]*\bclass \w+\((unittest\.)?TestCase\)/m, "unittest"],
];

/** Works out which runners a command started, and what they reported. */
export function understand(execution: FinishedExecution): Pick<Outcome, "results" | "runners" | "runsTests"> {
  const { command, output, reports, read } = execution;
  const calls = callsOf(command, scriptsIn(read("package.json") ?? ""));
  const testFiles = scriptsRunBy(calls).filter((path) => belongsToTests(path));
  const inside = RUNNER_INSIDE.filter(([sign]) => testFiles.some((path) => sign.test(read(path) ?? "")));
  const started = runnersOf(calls);
  const runners = RUNNERS.filter(
    (runner) => started.includes(runner) || inside.some(([, name]) => name === runner.name),
  );
  let results = readResults(output, runners, reports);
  if (results && (runners.includes(NODE_TEST) || /^(#|ℹ) duration_ms /m.test(output))) {
    const isFiltered = calls.some(({ args }) => args.some((arg) => /^--test-(name|skip|only|shard)/.test(arg)));
    const watched =
      testFiles.length > 0 && !calls.some(({ program }) => program === "npm") ? testFiles : execution.watched;
    results = withoutFileEntries(results, { output, read, watched, isFiltered });
  }
  return { results, runners: runners.map(({ name }) => name), runsTests: results !== null || testFiles.length > 0 };
}
