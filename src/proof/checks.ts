import type { CheckResult } from "../change/report.ts";
import type { Config } from "../documents/config.ts";
import type { Finding } from "../text/finding.ts";
import { type Accused, flakeFindings, setUpFault } from "./blame.ts";
import type { Candidate } from "./candidate.ts";
import { keptTests } from "./lost-tests.ts";
import { newFailure } from "./new-failures.ts";
import { isForTests, whyItChecksNothing } from "./run/checks-nothing.ts";
import { describeSkipped, obstacleOf } from "./run/obstacles.ts";
import { code, describeRewriting, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import type { RunOptions } from "./run/workspace.ts";
import { blocker, checkOf, NOTHING, type PartialResult, remark, together } from "./verdict.ts";

export interface NamedCheck {
  name: string;
  command: string;
  options: RunOptions;
}

export const RED_AT_BASE = "red-at-base";
export const SETUP_SKIPPED = "setup-skipped";
const CHECKS_NOTHING = "checks-nothing";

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
  for (const { command, options } of checks) outcomes.push(await workspace.runSteady(head, command, options));
  return outcomes;
}

/** What the base says about a check's outcome. `finding` is null when the check simply passed. */
async function compareWithBase(
  candidate: Candidate,
  name: string,
  accused: Accused,
): Promise<{ finding: Finding | null; kept?: PartialResult }> {
  const { workspace, base, files } = candidate;
  const { subject, now, options } = accused;
  const fault = faultOf(now);
  const failing = { finding: fault && blocker(fault.rule, `${subject} ${fault.what}.`) };
  const excuse = await setUpFault(candidate, accused);
  if (excuse) return { finding: excuse };
  if (fault ? NOT_VERIFIED.includes(fault.rule) : !isForTests(name, now)) return failing;

  // The workspace remembers this outcome, so `keptTests` gets one that had the check's own time limit.
  const before = await workspace.run(base, now.command, options);
  const why = whyItChecksNothing(name, now);
  const empty = why === null ? null : remark(CHECKS_NOTHING, `${subject} checks nothing: it ${why}.`);
  if (!fault || NOTHING_TO_RUN.includes(fault.rule)) return { finding: empty, kept: await keptTests(candidate, now) };

  const faultBefore = faultOf(before)?.rule;
  if (faultBefore === undefined || [...NOT_VERIFIED, ...NOTHING_TO_RUN].includes(faultBefore)) return failing;
  // The change itself stopped a check that could work before.
  if ((empty && !whyItChecksNothing(name, before)) || (obstacleOf(now) && !obstacleOf(before))) return failing;
  const paths = files.map(({ path }) => path);
  const added = newFailure(before, now, paths);
  if (added) return { finding: blocker("new-failure", `${subject} was already red at the base, but ${added}.`) };
  return {
    finding: empty ?? remark(RED_AT_BASE, `${subject} was already red at the base, and shows no new failure.`),
    kept: before.results ? await keptTests(candidate, now) : NOTHING,
  };
}

async function judgeCheck(
  candidate: Candidate,
  { name, command, options }: NamedCheck,
  earlier: NamedCheck[],
): Promise<PartialResult> {
  const { workspace, base, head } = candidate;
  const now = await workspace.runSteady(head, command, options);
  // It may need what an earlier check built, or trip over that. The base has to be met in the same state.
  const fault = faultOf(now);
  if (fault && !NOT_VERIFIED.includes(fault.rule))
    for (const check of earlier) await workspace.run(base, check.command, check.options);
  const accused = { subject: `The ${name} check, ${code(command)},`, now, options };
  const { finding, kept = NOTHING } = await compareWithBase(candidate, name, accused);
  const findings = [...(finding ? [finding] : []), ...(await flakeFindings(candidate, accused))];
  if (now.rewritten.length > 0)
    findings.push(remark("rewrites-files", `${accused.subject} ${describeRewriting(now)}.`));
  const record = recordOf(
    name,
    now,
    findings.every(({ severity }) => severity !== "error"),
  );
  const shown = finding?.rule === CHECKS_NOTHING ? { status: "fail" as const, outcome: "checked nothing" } : {};
  return together([{ findings, commands: [{ ...record, ...shown }] }, kept]);
}

/** The repository's own commands, and in rtc mode what `conditions` found. */
export async function judgeChecks(
  candidate: Candidate,
  checks: NamedCheck[],
  conditions: PartialResult,
): Promise<CheckResult> {
  const skipped = describeSkipped(await candidate.workspace.setUp(candidate.head));
  const ofSetup = { findings: skipped ? [remark(SETUP_SKIPPED, `Setup ${skipped}.`)] : [], commands: [] };
  const parts: PartialResult[] = [];
  for (const [index, check] of checks.entries()) parts.push(await judgeCheck(candidate, check, checks.slice(0, index)));
  const namesWith = (rule: string): string[] =>
    checks.filter((_, index) => parts[index]?.findings.some((found) => found.rule === rule)).map(({ name }) => name);
  const [red, empty] = [namesWith(RED_AT_BASE), namesWith(CHECKS_NOTHING)];
  const passed = checks.map(({ name }) => name).filter((name) => !red.includes(name) && !empty.includes(name));
  const groups: [title: string, names: string[]][] = [
    ["Passed", [...passed, ...conditions.commands.map(({ label }) => label)]],
    ["Already red at the base, with no new failure", red],
    ["Checked nothing", empty],
    ["Flaky", namesWith("flaky")],
  ];
  const shown = groups
    .filter(([, names]) => names.length > 0)
    .map(([title, names]) => `${title}: ${names.join(", ")}.`);
  return checkOf("checks", together([...parts, conditions, ofSetup]), shown.join(" ") || "The config names no checks.");
}
