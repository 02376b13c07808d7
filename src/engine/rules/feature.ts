import { tickCriteria } from "../../documents/edit.ts";
import { contractsOf, contractsPath, writeContracts } from "../../documents/memory/contracts.ts";
import { documentPath } from "../../documents/paths.ts";
import { readBrief } from "../../documents/read-brief.ts";
import { writeSummary } from "../../documents/summary.ts";
import { featureChecks, unguardedTasks } from "../feature-checks.ts";
import { voidVerification } from "../lifecycle.ts";
import { liveRuns, startRun } from "../runs.ts";
import { isSettled, type State, type TaskState } from "../state.ts";
import { addTask } from "../tasks.ts";
import { moveFeature, update } from "../transitions.ts";
import { BOT, commit, emit, record, say, settledHead, type Turn } from "../turn.ts";
import { dealWithConflict, dealWithRedCi, holdBack } from "./mergeable.ts";
import { askForCheckpoints, freshBase } from "./start-tasks.ts";

/** A criterion that no command proves passes on the word of the person who looked at it. */
function creditCheckpoints(state: State): void {
  for (const result of state.verification?.criteria ?? []) {
    const witness = state.tasks.find(
      (task) => task.kind !== "auto" && task.status === "done" && task.covers.includes(result.id),
    );
    if (result.status !== "unproven" || !witness) continue;
    result.status = "pass";
    result.reason = `Confirmed by ${witness.answeredBy ?? "a person"} in ${witness.id}.`;
  }
}

function askAboutUnproven(turn: Turn, ids: string[]): void {
  const criteria = turn.state.criteria.filter(({ id }) => ids.includes(id));
  addTask(turn, "V", {
    title: `Confirm ${ids.join(", ")}`,
    kind: "human-verify",
    covers: ids,
    instructions: criteria.map(({ id, text }) => `${id} has no command that proves it. Check that: ${text}`).join("\n"),
  });
  askForCheckpoints(turn);
}

function askAboutUnguarded(turn: Turn, head: string, tasks: TaskState[]): void {
  const ids = tasks.map(({ id }) => id);
  const checkpoint = addTask(turn, "G", {
    title: `Accept ${ids.join(", ")} without the guard`,
    kind: "human-verify",
    depends_on: ids,
    instructions: `What was merged for ${ids.join(", ")} had not passed the guard. Check that it stays in scope, weakens no test and holds no secret.`,
  });
  checkpoint.accepts = ids;
  emit(turn, { type: "checks", sha: head, checks: featureChecks(turn.state) });
  askForCheckpoints(turn);
}

function commitSummary(turn: Turn, verification: NonNullable<State["verification"]>): void {
  const { state, facts } = turn;
  const criteria = state.criteria.map((criterion) => {
    const result = verification.criteria.find(({ id }) => id === criterion.id);
    return { status: "unproven", reason: "", commands: [], evidence: [], ...result, ...criterion };
  });
  const { issue, title, tasks, spentUsd } = state;
  const summary = writeSummary(
    {
      issue,
      title,
      commit: verification.head,
      tasks,
      criteria,
      costUsd: spentUsd,
      approver: state.locked?.by,
      isShort: tasks.length === 1,
    },
    facts.templates.summary,
  );
  const files = [{ path: documentPath(state.feature, "summary"), text: summary }];
  const briefText = facts.branch?.brief?.text;
  const brief = briefText === undefined ? null : readBrief(briefText).value;
  if (briefText && brief) {
    const passed = criteria.filter(({ status }) => status === "pass").map(({ id }) => id);
    files.push({ path: documentPath(state.feature, "brief"), text: tickCriteria(briefText, passed) });
    const contracts = contractsOf(brief);
    if (contracts.entities.length + contracts.endpoints.length > 0)
      files.push({ path: contractsPath(state.feature), text: writeContracts(contracts) });
  }
  record(turn, { kind: "milestone", by: BOT, text: `Verified at ${verification.head.slice(0, 7)}.` });
  commit(turn, {
    purpose: "summary",
    message: "Record the evidence for each criterion",
    files,
    onto: verification.head,
  });
}

/** `head` adds only the summary to the commit that was verified, so the verification carries over to it. */
export function becomeReady(turn: Turn, head: string): void {
  const { state } = turn;
  if (!state.verification || state.pull === null) return;
  update(state.verification, { head, isRecorded: true });
  state.conflictRounds = 0;
  if (!moveFeature(state, "pass")) return;
  emit(turn, { type: "checks", sha: head, checks: featureChecks(state) });
  emit(turn, {
    type: "update-pull",
    pull: state.pull,
    draft: false,
    body: { kind: "feature-pull" },
    reviewer: state.locked?.by,
  });
  say(turn, { kind: "ready" });
}

function conclude(turn: Turn, verification: NonNullable<State["verification"]>): void {
  const { state } = turn;
  creditCheckpoints(state);
  const unproven = verification.criteria.filter(({ status }) => status === "unproven").map(({ id }) => id);
  const unguarded = unguardedTasks(state);
  if (unproven.length > 0) askAboutUnproven(turn, unproven);
  else if (unguarded.length > 0) askAboutUnguarded(turn, verification.head, unguarded);
  else if (verification.isRecorded) becomeReady(turn, verification.head);
  else commitSummary(turn, verification);
}

/** Once every task is settled, verifies the feature's head as a whole, and again whenever that head moves. */
export function finishFeature(turn: Turn): void {
  const { state, facts } = turn;
  if (!["building", "verifying", "ready"].includes(state.phase)) return;
  const isAmending = state.proposal !== null || state.refinements.length > 0;
  const hasAgentWork = state.tasks.some((task) => !isSettled(task) && task.kind === "auto");
  if (hasAgentWork) voidVerification(turn);
  const head = settledHead(turn);
  if (!head || !state.tasks.every(isSettled)) return;

  if (dealWithConflict(turn, head) || dealWithRedCi(turn, head)) return;
  const { verification } = state;
  if (verification?.head === head) {
    // An older Action that shares this state may have called it ready.
    if (unguardedTasks(state).length > 0) holdBack(turn);
    if (verification.passed && state.phase !== "ready" && !isAmending) conclude(turn, verification);
    return;
  }
  if (liveRuns(turn, "feature").some((run) => run.head === head)) {
    moveFeature(state, "verify");
    return;
  }
  voidVerification(turn);
  if (isAmending || state.phase === "queued" || !freshBase(turn)) return;
  if (startRun(turn, { kind: "feature", base: facts.base.head, head })) moveFeature(state, "verify");
}
