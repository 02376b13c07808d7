import type { CheckResult } from "../change/report.ts";
import type { Config } from "../documents/config.ts";
import type { Candidate } from "./candidate.ts";
import { keptTests } from "./lost-tests.ts";
import { newFailure } from "./new-failures.ts";
import { code, type Fault, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import type { RunOptions } from "./run/workspace.ts";
import { blocker, checkOf, NOTHING, type PartialResult, remark, together } from "./verdict.ts";

export interface NamedCheck {
  name: string;
  command: string;
  options: RunOptions;
}

export const RED_AT_BASE = "red-at-base";

/** With these nothing was learnt, so the base is no excuse. */
const NOT_VERIFIED = ["cancelled", "timed-out", "cannot-start"];
/** A repository may have no tests yet. Losing the ones it had is found by comparing with the base. */
const NOTHING_TO_RUN = ["no-tests", "only-skipped", "no-results"];

export function namedChecks({ checks }: Config): NamedCheck[] {
  return Object.entries(checks).map(([name, check]) => {
    const { run, timeout_minutes: minutes } =
      typeof check === "string" ? { run: check, timeout_minutes: undefined } : check;
    return { name, command: run, options: minutes ? { timeoutMs: minutes * 60_000 } : {} };
  });
}

export async function runChecks({ workspace, head }: Candidate, checks: NamedCheck[]): Promise<Outcome[]> {
  const outcomes = [];
  for (const { command, options } of checks) outcomes.push(await workspace.run(head, command, options));
  return outcomes;
}

async function judgeCheck(candidate: Candidate, { name, command, options }: NamedCheck): Promise<PartialResult> {
  const { workspace, base, head, files } = candidate;
  const now = await workspace.run(head, command, options);
  const fault = faultOf(now);
  const subject = `The ${name} check, ${code(command)},`;
  const result = (passes: boolean, ...findings: PartialResult["findings"]): PartialResult => ({
    findings,
    commands: [recordOf(name, now, passes)],
  });
  const failing = ({ rule, what }: Fault): PartialResult => result(false, blocker(rule, `${subject} ${what}.`));
  if (fault && NOT_VERIFIED.includes(fault.rule)) return failing(fault);
  const mayRunTests = now.runsTests || now.runners.length > 0 || /test/i.test(`${name} ${command}`);
  if (!fault && !mayRunTests) return result(true);

  // The workspace remembers this run, so `keptTests` gets one that had the check's own time limit.
  const before = await workspace.run(base, command, options);
  if (!fault || NOTHING_TO_RUN.includes(fault.rule)) {
    const note = fault ? [remark(fault.rule, `${subject} ${fault.what}.`)] : [];
    return together([result(true, ...note), await keptTests(candidate, now)]);
  }
  const faultBefore = faultOf(before)?.rule;
  if (faultBefore === undefined || [...NOT_VERIFIED, ...NOTHING_TO_RUN].includes(faultBefore)) return failing(fault);
  const added = newFailure(
    before,
    now,
    files.map(({ path }) => path),
  );
  if (added) return result(false, blocker("new-failure", `${subject} was already red at the base, but ${added}.`));
  const excused = remark(RED_AT_BASE, `${subject} was already red at the base, and shows no new failure.`);
  return together([result(true, excused), before.results ? await keptTests(candidate, now) : NOTHING]);
}

/** The repository's own commands, and in rtc mode what `conditions` found. */
export async function judgeChecks(
  candidate: Candidate,
  checks: NamedCheck[],
  conditions: PartialResult,
): Promise<CheckResult> {
  const parts: PartialResult[] = [];
  for (const check of checks) parts.push(await judgeCheck(candidate, check));
  const wasRed = (index: number): boolean => parts[index]?.findings.some(({ rule }) => rule === RED_AT_BASE) ?? false;
  const passed = [
    ...checks.filter((_, index) => !wasRed(index)).map(({ name }) => name),
    ...conditions.commands.map(({ label }) => label),
  ];
  const red = checks.filter((_, index) => wasRed(index)).map(({ name }) => name);
  const shown = [
    passed.length > 0 ? `Passed: ${passed.join(", ")}.` : "",
    red.length > 0 ? `Already red at the base, with no new failure: ${red.join(", ")}.` : "",
  ];
  return checkOf("checks", together([...parts, conditions]), shown.join(" ").trim() || "The config names no checks.");
}
