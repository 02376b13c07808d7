import type { ChangedFile } from "../change/change.ts";
import type { CheckResult, Report } from "../change/report.ts";
import type { Mode } from "../documents/brief.ts";
import type { Task } from "../documents/plan.ts";
import { changedFiles } from "../system/git-change.ts";
import { type Candidate, mustBeGreen, runAll, runVerify, setupBlocker } from "./candidate.ts";
import { judgeChecks, namedChecks, runChecks } from "./checks.ts";
import { guard } from "./guard/guard.ts";
import { redactSecrets } from "./guard/secrets.ts";
import { keptTests, oldTestsOnNewCode } from "./lost-tests.ts";
import { mustHavesAt } from "./must-haves-at.ts";
import { mustBeArmed } from "./mutation/disarmed.ts";
import { mustNoticeBreakage } from "./mutation/notice.ts";
import { mustBeRed, redToGreen, runWithoutChange } from "./red.ts";
import { describeResults } from "./results/results.ts";
import { judgeConditions } from "./rtc/conditions.ts";
import { code, type Outcome } from "./run/outcome.ts";
import { Workspace, type WorkspaceSetting } from "./run/workspace.ts";
import { roleOf } from "./source/roles.ts";
import { inspectChange } from "./static/inspect.ts";
import { blocker, checkOf, isClean, NOTHING, type PartialResult, reportOf, together } from "./verdict.ts";

export interface TaskCase extends WorkspaceSetting {
  base: string;
  head: string;
  task: Task;
  mode: Mode;
  /** A further part of the proof, for a change whose own commands pass. */
  alsoRun?: (candidate: Candidate) => Promise<PartialResult>;
}

/** Why nothing is run at all, or null. */
function reasonNotToRun(files: ChangedFile[], guarded: CheckResult): PartialResult | null {
  const stop = (rule: string, message: string): PartialResult => ({ findings: [blocker(rule, message)], commands: [] });
  if (files.length === 0) return stop("empty-change", "The change is empty, so there is nothing to prove.");
  const isUnsafe = guarded.findings.some(({ rule }) => rule === "unsafe-path");
  return isUnsafe ? stop("not-run", "Could not verify: a path or link in the change leaves the repository.") : null;
}

function describeProof({ proof }: Task, green: Outcome[], mutation: PartialResult): string {
  const passing = green
    .map(
      ({ command, results }) =>
        `${code(command)}: ${results ? describeResults(results) : "exit status 0, and no test results to read"}`,
    )
    .join("; ");
  if (proof !== "red-green") return `${passing}.`;
  return `${passing}. Red without the change${mutation.commands.length > 0 ? ", and with the new code broken" : ""}.`;
}

type Examination = Record<"mutation" | "red" | "kept", PartialResult> & { turned?: string[] };

const UNEXAMINED: Examination = { mutation: NOTHING, red: NOTHING, kept: NOTHING };

/** What only other runs can show, once the verify commands are green. */
async function crossExamine(candidate: Candidate, { task, config }: TaskCase, green: Outcome[]): Promise<Examination> {
  let redRuns: Promise<Outcome[]> | undefined;
  const without = (): Promise<Outcome[]> => (redRuns ??= runWithoutChange(candidate, task.verify));
  const notice = { mustHaves: task.must_haves, green, red: without, hasSetup: config.setup.length > 0 };
  const isRedGreen = task.proof === "red-green";
  const armed = await mustBeArmed(candidate, notice);
  const noticed = isRedGreen ? await mustNoticeBreakage(candidate, notice) : NOTHING;
  const red = isRedGreen ? mustBeRed(candidate, await without(), green) : NOTHING;
  const kept = [];
  for (const outcome of green) kept.push(await keptTests(candidate, outcome));
  const atBase = await runAll(candidate.workspace, candidate.base, task.verify);
  const turned = isRedGreen ? redToGreen(atBase, await without(), green) : undefined;
  return { mutation: together([armed, noticed]), red, kept: together(kept), turned };
}

async function judgeByRunning(candidate: Candidate, input: TaskCase, read: PartialResult): Promise<CheckResult[]> {
  const { task, config, mode } = input;
  const named = namedChecks(config);
  // Each switch of commit repeats the setup, so everything at the head runs first.
  const checked = await runChecks(candidate, named);
  const green = await runVerify(candidate, task);
  const conditions = mode === "rtc" ? await judgeConditions(candidate, config, "task") : NOTHING;
  const passing = await mustBeGreen(candidate, task, "with the change", green);
  if (green.length === 0)
    passing.findings.push(blocker("no-verify", "Could not verify: the task has no verify commands."));

  const { mutation, red, kept, turned } = isClean(passing) ? await crossExamine(candidate, input, green) : UNEXAMINED;
  const checks = await judgeChecks(candidate, named, conditions);
  const testCommands = [
    ...new Set([...green, ...checked].filter(({ results }) => results).map(({ command }) => command)),
  ];
  const oldTests = isClean(passing) ? await oldTestsOnNewCode(candidate, testCommands) : NOTHING;
  const further = (isClean(passing) && (await input.alsoRun?.(candidate))) || NOTHING;
  const proof = together([passing, further, read, red, kept, mutation, oldTests]);
  const judged = await checkOf("proof", proof, describeProof(task, green, mutation));
  if (turned) judged.redToGreen = await Promise.all(turned.map((name) => redactSecrets(name)));
  return [judged, checks];
}

/** Judges the committed change from `base` to `head`. The agent loop, the verify job and the CLI all call this. */
export async function judgeTask(input: TaskCase): Promise<Report> {
  const { repo, base, head, task, config } = input;
  const files = await changedFiles(repo, base, head);
  const commands = [...task.verify, ...namedChecks(config).map(({ command }) => command)];
  const guarded = await guard({ files, task, commands });
  const mustHaves = await mustHavesAt(repo, head, task.must_haves);
  const inspected = inspectChange(files, task).filter(
    (finding) => !guarded.findings.some(({ rule, file }) => rule === finding.rule && file === finding.file),
  );
  const read = { findings: [...inspected, ...mustHaves.findings], commands: [] };
  const ran = await Workspace.use(input, async (workspace) => {
    workspace.watched = files.map(({ path }) => path).filter((path) => roleOf(path) === "test");
    const candidate = { workspace, base, head, files, changesTests: task.changes_tests !== undefined };
    const stopped = reasonNotToRun(files, guarded) ?? (await setupBlocker(candidate));
    if (!stopped) return judgeByRunning(candidate, input, read);
    return Promise.all([checkOf("proof", stopped, ""), checkOf("checks", stopped, "")]);
  });
  return reportOf([...ran, guarded]);
}
