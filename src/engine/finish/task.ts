import { digestOf } from "../../change/change.ts";
import { failureReport } from "../../change/failure-report.ts";
import { type CheckResult, outOfScopeIn, setUpFaultIn } from "../../change/report.ts";
import { frozenAs } from "../../documents/frozen.ts";
import { errorsIn } from "../../text/finding.ts";
import { clip } from "../../text/visible-text.ts";
import type { EffectOf, ResultOf } from "../effects.ts";
import type { FinishedRun } from "../facts.ts";
import type { Problem } from "../notices.ts";
import type { TaskWork } from "../results.ts";
import { answerThreads } from "../review/fixes.ts";
import { findTask, type Run, type TaskState } from "../state.ts";
import { taskSubject } from "../subjects.ts";
import { completeTask, dropTask, hasSinglePull } from "../tasks.ts";
import { moveTask, update } from "../transitions.ts";
import { BOT, emit, raiseProblem, record, say, type Turn } from "../turn.ts";
import { admittingKeptTests, isMootFix, keepAcceptance, keepEvidence } from "./evidence.ts";
import { allPassed, TASK_CHECKS, taskVerdicts, trustedChecks, whyEmpty } from "./verdict.ts";

type Ending = EffectOf<"publish">["ending"];

/** Guard findings that keep a file out of even a draft pull request. */
const UNPUBLISHABLE = /secret|path|link|submodule/;

function afterFailure(turn: Turn, task: TaskState): void {
  if (task.attempts < task.attemptLimit) {
    moveTask(task, "send back");
    return;
  }
  record(turn, { kind: "dead-end", by: BOT, task: task.id, text: `Out of attempts. ${task.tried.join(" ")}` });
  say(turn, { kind: "gave-up", task });
  if (task.on_failure === "skip") dropTask(turn, task);
  else moveTask(task, task.on_failure === "escalate" ? "ask" : "fail");
}

const endings: Record<Ending, (turn: Turn, task: TaskState) => void> = {
  proven: (_turn, task) => {
    moveTask(task, "prove");
    update(task, { failure: null, tried: [] });
  },
  failed: afterFailure,
  unverified: (turn, task) => {
    // A merge of the base has no pull request to check, so its next run judges the kept work.
    task.hasUnjudgedWork ||= task.pull === null;
    if (task.pull === null) afterFailure(turn, task);
    else moveTask(task, "check");
  },
  question: (turn, task) => {
    moveTask(task, "ask");
    say(turn, { kind: "question", task });
  },
  interrupted: (_turn, task) => {
    moveTask(task, "send back");
  },
};

export function afterPublishing(turn: Turn, effect: EffectOf<"publish">, result: ResultOf<"publish">): void {
  const task = findTask(turn.state, effect.task);
  if (task?.status !== "publishing") return;
  if (!result) {
    // Someone pushed meanwhile. Their commits win, and the attempt that they overtook is given back.
    task.attemptLimit = Math.max(task.attemptLimit, task.attempts + 1);
    moveTask(task, "send back");
    return;
  }
  if (!effect.direct) update(task, { head: result.sha, base: effect.base, pull: result.pull, headBeforePush: null });
  task.provenHead = effect.ending === "proven" ? result.sha : null;
  if (result.pull !== null) turn.state.heard[result.pull] ??= [];
  endings[effect.ending](turn, task);
  if (effect.ending !== "proven") return;
  answerThreads(turn, task, result.sha);
  if (task.pull === null) completeTask(turn, task);
  // Like any verification, it counts only while the branch is at this commit.
  if (effect.verifies)
    turn.state.verification = { ...effect.verifies, head: result.sha, passed: true, caveat: null, isRecorded: false };
}

function judge(finished: FinishedRun, work: TaskWork): CheckResult[] {
  const checks = trustedChecks(finished, digestOf(work.change), TASK_CHECKS);
  const secret = `A secret was found in ${work.withheld.join(", ")}, which was not published.`;
  return checks.map((check) => {
    if (check.name !== "guard") return check;
    if (work.withheld.length > 0) return { ...check, status: "fail", reason: secret };
    return finished.guard?.status === "pass" ? check : (finished.guard ?? { ...check, status: "fail" });
  });
}

/** When the verify job died, work that its own loop had proven is verified again, and not paid for again. */
function endingOf({ verify, guard }: FinishedRun, work: TaskWork, checks: CheckResult[]): Ending {
  if (work.ending !== "finished") return work.ending;
  if (allPassed(checks)) return "proven";
  if (setUpFaultIn(checks) !== null) return "interrupted";
  const looksSound =
    work.tried.length < Math.max(work.attempts, 1) && work.withheld.length === 0 && guard?.status === "pass";
  return !verify && looksSound ? "unverified" : "failed";
}

function keepNotes(turn: Turn, task: TaskState, work: TaskWork): void {
  const entry = (kind: "deviation" | "dead-end" | "design-note" | "spec-gap", text: string): void =>
    record(turn, { kind, by: "agent", task: task.id, text });
  for (const text of work.deviations) entry("deviation", text);
  for (const text of work.deadEnds) entry("dead-end", text);
  for (const text of work.designNotes ?? []) entry("design-note", text);
  if (work.question) entry("spec-gap", work.question.text);
  const isRework = task.provenHead !== null || task.reworks.length > 0;
  if (!isRework || task.summary === "") task.summary = work.summary || task.summary;
  else if (work.summary) task.reworks = [...task.reworks, work.summary].slice(-10);
  for (const thread of task.openThreads)
    thread.reply = work.threads?.find(({ id }) => id === thread.id)?.reply ?? thread.reply;
  task.wanted = work.amendment ?? null;
  task.howToCheck = work.howToCheck || task.howToCheck;
  task.question = work.question;
  task.failure = work.failure ?? task.failure;
  task.deviations = [...task.deviations, ...work.deviations].slice(-10);
  task.tried = [...task.tried, ...work.tried].slice(-10);
}

function withheldPaths(work: TaskWork, guard: CheckResult | null): string[] {
  const paths = work.change.files.map(({ path }) => path);
  if (!guard) return paths;
  const unsafe = errorsIn(guard.findings).filter(({ rule }) => UNPUBLISHABLE.test(rule));
  const named = new Set(unsafe.map(({ file }) => file));
  return paths.filter((path) => named.has(undefined) || named.has(path) || frozenAs(path) !== null);
}

/** With the feature's new commits as a second parent, the published tree is exactly the one that was verified. */
function parentsOf(run: Run, task: TaskState): string[] {
  if (run.head === null) return [run.base];
  return task.base === run.base ? [run.head] : [run.head, run.base];
}

function isSetUpFault({ work }: FinishedRun, checks: CheckResult[]): boolean {
  return work?.isSetUpFault === true || setUpFaultIn(checks) !== null;
}

function problemOf(run: Run, finished: FinishedRun, checks: CheckResult[], isWorkKept: boolean): Problem {
  if (!isSetUpFault(finished, checks)) return whyEmpty(run, finished);
  const fault = setUpFaultIn(checks) ?? finished.work?.stop ?? "";
  return { kind: "set-up-fault", task: run.subject, fault, isWorkKept };
}

/** The work job's count is untrusted, so a failure uses at least one. An attempt that the set-up spoilt uses none. */
function attemptsUsed(run: Run, work: TaskWork, ending: Ending, checks: CheckResult[]): number {
  if (setUpFaultIn(checks) !== null) return Math.min(work.tried.length, run.attempts - 1);
  const least = ending === "failed" || ending === "unverified" ? 1 : 0;
  return Math.min(Math.max(work.attempts, least), run.attempts);
}

/** The verify job has judged the feature too, if this change is all of it and the base has not moved meanwhile. */
function verdictOnFeature(
  { state, facts }: Turn,
  { verify }: FinishedRun,
  checks: CheckResult[],
): EffectOf<"publish">["verifies"] {
  if (!verify?.featureCriteria || state.tasks.length > 1 || state.followed !== facts.base.head) return undefined;
  return { checks: checks.filter(({ name }) => name !== "guard"), criteria: verify.featureCriteria };
}

function finishEmptyRun(turn: Turn, run: Run, finished: FinishedRun, task: TaskState): void {
  if (finished.work?.stop || finished.cancelled) {
    moveTask(task, "send back");
    raiseProblem(turn, problemOf(run, finished, [], false));
    return;
  }
  task.attempts++;
  task.tried = [...task.tried, "The run ended without a result."].slice(-10);
  afterFailure(turn, task);
}

export function finishTask(turn: Turn, run: Run, reported: FinishedRun): void {
  const { state } = turn;
  const task = findTask(state, run.subject);
  const work = reported.work?.task;
  if (!task) return;
  const isMoot = isMootFix(turn, task);
  keepAcceptance(turn, task, reported.work);
  if (isMoot) return dropTask(turn, task);
  const finished = { ...reported, guard: admittingKeptTests(turn, task, reported.guard) };
  if (work?.change.base !== run.base) {
    finishEmptyRun(turn, run, finished, task);
    return;
  }
  const checks = work.ending === "finished" ? judge(finished, work) : [];
  const ending = endingOf(finished, work, checks);
  task.attempts += attemptsUsed(run, work, ending, checks);
  task.guardPassed = checks.some(({ name, status }) => name === "guard" && status === "pass");
  keepNotes(turn, task, work);
  if (work.attempts > 0 && hasSinglePull(state)) task.recordRun = finished.id;
  // What a person accepted is not what an agent has changed since.
  if (work.attempts > 0 || work.ending !== "finished")
    update(task, {
      version: task.version + 1,
      isAccepted: task.isAccepted && work.attempts === 0 && work.ending === "interrupted",
    });
  keepEvidence(task, checks, finished.work?.review);
  if (ending === "failed") {
    task.failure = clip(failureReport(checks), 6000);
    const files = outOfScopeIn(checks);
    if (files.length > 0) task.wanted = { files };
    const reason = checks.find(({ status }) => status === "fail")?.reason ?? "";
    if (work.tried.length < work.attempts) task.tried.push(`On the clean runner: ${reason}`);
  }
  const withheld = withheldPaths(work, finished.guard);
  const hasWork = withheld.length < work.change.files.length;
  if (hasWork) task.hasUnjudgedWork = isSetUpFault(finished, checks);
  if (finished.work?.stop || isSetUpFault(finished, checks))
    raiseProblem(turn, problemOf(run, finished, checks, task.hasUnjudgedWork));

  if (!hasWork) {
    endings[ending === "proven" || ending === "unverified" ? "failed" : ending](turn, task);
    return;
  }
  moveTask(task, "publish");
  const needsNoReview = hasSinglePull(state) || task.mergesBase || task.isAccepted;
  const direct = ending === "proven" && task.pull === null && needsNoReview;
  const wantsReview = turn.facts.config.merge === "manual" && (work.attempts > 0 || task.pull === null);
  const criteria = ending === "proven" ? (finished.verify?.criteria ?? []) : [];
  const verifies = direct ? verdictOnFeature(turn, finished, checks) : undefined;
  // The summary is committed next, and its commit gets the same checks.
  const isSummaryNext = verifies?.criteria.every(({ status }) => status === "pass") ?? false;
  emit(turn, {
    type: "publish",
    task: task.id,
    runId: finished.id,
    digest: digestOf(work.change),
    withheld,
    direct,
    base: run.base,
    parents: direct && task.isAccepted ? [run.base] : parentsOf(run, task),
    ...(task.mergesBase && { documentsFrom: run.head ?? undefined }),
    ...((task.mergesBase || task.join) && { mayCreateBranch: true }),
    ...(ending === "proven" && !direct && wantsReview && { reviewer: state.locked?.by }),
    title: taskSubject(turn, task),
    body: { kind: "task-pull", task, work, checks, criteria, withheld, runId: finished.id },
    checks: isSummaryNext ? [] : taskVerdicts(checks, task.id),
    ...(verifies && { verifies }),
    ending,
  });
}
