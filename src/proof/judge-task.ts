import type { ChangedFile } from "../change/change.ts";
import type { CheckResult, Report } from "../change/report.ts";
import type { Mode } from "../documents/brief.ts";
import type { Task } from "../documents/plan.ts";
import { waiverOf } from "../documents/waiver.ts";
import { changedFiles } from "../system/git-change.ts";
import type { Finding } from "../text/finding.ts";
import { askedOf } from "./asked.ts";
import { type Candidate, mustBeGreen, runVerify, setupBlocker } from "./candidate.ts";
import { judgeChecks, namedChecks, runChecks } from "./checks.ts";
import { examine } from "./examine.ts";
import { guard } from "./guard/guard.ts";
import { redactSecrets } from "./guard/secrets.ts";
import { EDITED } from "./guard/tests/edited.ts";
import { mustHavesAt } from "./must-haves-at.ts";
import { oldTestsOnNewCode } from "./old-tests.ts";
import { repositoryAt } from "./repository-at.ts";
import { judgeConditions } from "./rtc/conditions.ts";
import { faultOf } from "./run/outcome.ts";
import { Workspace, type WorkspaceSetting } from "./run/workspace.ts";
import { roleOf } from "./source/roles.ts";
import { fedByTests } from "./static/fed-by-tests.ts";
import { inspectChange } from "./static/inspect.ts";
import { notBuilt } from "./static/not-built.ts";
import { mustNotBeSuppressed } from "./suppressions.ts";
import { blocker, checkOf, isClean, NOTHING, type PartialResult, reportOf, together } from "./verdict.ts";

export interface TaskCase extends WorkspaceSetting {
  base: string;
  head: string;
  task: Task;
  mode: Mode;
  /** A further part of the proof, for a change whose own commands pass. */
  alsoRun?: (candidate: Candidate) => Promise<PartialResult>;
  /** The criteria that the task covers, and the brief's contracts. What they name must be tested. */
  brief?: string;
}

/** Why nothing is run at all, or null. */
function reasonNotToRun(files: ChangedFile[], guarded: CheckResult): PartialResult | null {
  const stop = (rule: string, message: string): PartialResult => ({ findings: [blocker(rule, message)], commands: [] });
  if (files.length === 0) return stop("empty-change", "The change is empty, so there is nothing to prove.");
  const isUnsafe = guarded.findings.some(({ rule }) => rule === "unsafe-path");
  return isUnsafe ? stop("not-run", "Could not verify: a path or link in the change leaves the repository.") : null;
}

/** What reading the change found. `edits` are those to old tests that the guard left to running. */
interface Read extends PartialResult {
  asked: string;
  edits: Finding[];
}

async function judgeByRunning(candidate: Candidate, input: TaskCase, read: Read): Promise<CheckResult[]> {
  const { task, config, mode } = input;
  const named = namedChecks(config);
  // Each switch of commit repeats the setup, so everything at the head runs first.
  const checked = await runChecks(candidate, named);
  const green = await runVerify(candidate, task);
  const conditions = mode === "rtc" ? await judgeConditions(candidate, config, "task") : NOTHING;
  const passing = await mustBeGreen(candidate, task, "with the change", green);
  if (green.length === 0)
    passing.findings.push(blocker("no-verify", "Could not verify: the task has no verify commands."));

  const allGreen = new Map([...checked, ...green].filter((one) => !faultOf(one)).map((one) => [one.command, one]));
  const suppressed = await mustNotBeSuppressed(candidate, [...allGreen.values()], read.asked);

  const examined = isClean(passing) ? await examine(candidate, task, config, read.asked, green) : null;
  const checks = await judgeChecks(candidate, named, together([conditions, { ...suppressed, commands: [] }]));
  checks.commands.push(...suppressed.commands);
  const testCommands = [...green, ...checked].filter(
    (one) => one.runsTests || (/test/i.test(one.command) && !/^(test|grep|\[) /.test(one.command)),
  );
  const commands = [...new Set(testCommands.map(({ command }) => command))];
  const oldTests = examined ? await oldTestsOnNewCode(candidate, commands, read.edits) : NOTHING;
  const further = (examined && (await input.alsoRun?.(candidate))) || NOTHING;
  const judged = await checkOf(
    "proof",
    together([passing, further, read, examined ?? NOTHING, oldTests]),
    examined?.shown ?? "",
  );
  if (examined?.redToGreen)
    judged.redToGreen = await Promise.all(examined.redToGreen.map((name) => redactSecrets(name)));
  return [judged, checks];
}

/** Judges the committed change from `base` to `head`. The agent loop, the verify job and the CLI all call this. */
export async function judgeTask(input: TaskCase): Promise<Report> {
  const { repo, base, head, task, config } = input;
  const files = await changedFiles(repo, base, head);
  const commands = [...task.verify, ...namedChecks(config).map(({ command }) => command)];
  const guarded = await guard({ files, task, commands });
  const mustHaves = await mustHavesAt(repo, head, task.must_haves);
  const asked = askedOf(task, input.brief);
  const inspected = (await inspectChange(files, task, asked)).filter(
    (finding) => !guarded.findings.some(({ rule, file }) => rule === finding.rule && file === finding.file),
  );
  const repository = repositoryAt(repo, head);
  const searched = [...(await fedByTests(files, asked, repository)), ...(await notBuilt(files, task, repository))];
  const edits = guarded.findings.filter(({ rule }) => rule === EDITED);
  const read = { findings: [...inspected, ...mustHaves.findings, ...searched], commands: [], asked, edits };
  const ran = await Workspace.use(input, async (workspace) => {
    workspace.watched = files.map(({ path }) => path).filter((path) => roleOf(path) === "test");
    const candidate = { workspace, repo, base, head, files, waiver: waiverOf(task) };
    const stopped = reasonNotToRun(files, guarded) ?? (await setupBlocker(candidate));
    if (!stopped) return judgeByRunning(candidate, input, read);
    return Promise.all([checkOf("proof", stopped, ""), checkOf("checks", stopped, "")]);
  });
  return reportOf([...ran, guarded]);
}
