import type { ChangedFile } from "../change/change.ts";
import { SET_UP_FAULT } from "../change/report.ts";
import { CONFIG_PATH } from "../documents/config.ts";
import type { Task } from "../documents/plan.ts";
import type { Waiver } from "../documents/waiver.ts";
import { flakeFindings, setUpFault } from "./blame.ts";
import { mayProvide } from "./may-provide.ts";
import { describeSetupFailure, obstacleOf } from "./run/obstacles.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import type { Workspace } from "./run/workspace.ts";
import { blocker, type PartialResult } from "./verdict.ts";

/** A change that is being judged, and where its commands run. */
export interface Candidate {
  workspace: Workspace;
  repo: string;
  base: string;
  head: string;
  files: ChangedFile[];
  /** Which existing tests the plan lets change. */
  waiver: Waiver;
}

export async function runAll(workspace: Workspace, commit: string, commands: string[]): Promise<Outcome[]> {
  const outcomes = [];
  for (const command of commands) outcomes.push(await workspace.run(commit, command));
  return outcomes;
}

/** The verify commands with the change. A red one is repeated. */
export async function runVerify({ workspace, head }: Candidate, { verify }: Task): Promise<Outcome[]> {
  const outcomes = [];
  for (const command of verify) outcomes.push(await workspace.runSteady(head, command));
  return outcomes;
}

/** Whether the task itself was to bring what a verify command lacks. */
function isTasksOwn(task: Task, outcome: Outcome): boolean {
  const obstacle = obstacleOf(outcome);
  if (!obstacle || obstacle.kind === "time") return false;
  // A request by hand, unlike an existing suite, is most likely to the server that the task builds.
  return obstacle.kind === "service" ? !outcome.runsTests : mayProvide([task], outcome.command, obstacle.evidence);
}

/** Judges the outcomes of a task's verify commands with the change. */
export async function mustBeGreen(
  candidate: Candidate,
  task: Task,
  label: string,
  outcomes: Outcome[],
): Promise<PartialResult> {
  const findings = [];
  for (const now of outcomes) {
    const accused = { subject: code(now.command), now };
    const fault = faultOf(now);
    const excuse = fault && !isTasksOwn(task, now) ? await setUpFault(candidate, accused) : null;
    if (fault) findings.push(excuse ?? blocker(fault.rule, `${accused.subject} ${fault.what}.`));
    findings.push(...(await flakeFindings(candidate, accused)));
  }
  return { findings, commands: outcomes.map((outcome) => recordOf(label, outcome, faultOf(outcome) === null)) };
}

/** Why nothing can be verified at the head, or null. */
export async function setupBlocker({
  workspace,
  base,
  head,
}: Pick<Candidate, "workspace" | "base" | "head">): Promise<PartialResult | null> {
  const first = await workspace.setupFailure(head);
  if (!first) return null;
  const before = first.ending === "cancelled" ? null : await workspace.setupFailure(base);
  const isShared = before?.command === first.command && before.ending !== "cancelled";
  // A registry that did not answer once is not the change's fault.
  const failed = isShared || first.ending !== "exited" ? first : await workspace.setupFailureOnRepeat(head);
  if (!failed) return null;
  const what = `Could not verify: the setup command ${code(failed.command)} ${describeSetupFailure(failed)}.`;
  const finding = isShared
    ? blocker(SET_UP_FAULT, `${what} It fails without the change too. Correct \`setup\` in ${CONFIG_PATH}.`)
    : blocker("setup-failed", what);
  return { findings: [finding], commands: [recordOf("setup", failed, false)] };
}
