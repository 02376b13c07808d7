import { applyRulings } from "../../change/ruling.ts";
import { taskBranch } from "../../documents/paths.ts";
import type { PullFacts } from "../facts.ts";
import { ciNote, takeFailures } from "../review/ci.ts";
import { noteRequestedChanges } from "../review/fixes.ts";
import { stopRunsOfTask } from "../runs.ts";
import { acceptStacked } from "../stack.ts";
import { isOpen, isSettled, type TaskState } from "../state.ts";
import { completeTask, joinBranch, sendBack } from "../tasks.ts";
import { moveTask, update } from "../transitions.ts";
import { BOT, record, say, type Turn } from "../turn.ts";

const MOST_CONFLICT_RUNS = 3;

export function resolveConflict(turn: Turn, task: TaskState): void {
  task.conflicts++;
  if (task.conflicts <= MOST_CONFLICT_RUNS) {
    sendBack(turn, task);
    return;
  }
  moveTask(task, "fail");
  task.failure = "The pull request conflicts with the feature branch.";
  say(turn, { kind: "keeps-conflicting", task });
}

function followClosedPull(turn: Turn, task: TaskState): void {
  stopRunsOfTask(turn, task.id);
  say(turn, { kind: "pull-closed", task });
  moveTask(task, "fail");
  update(task, {
    failure: `Pull request ${task.pull} was closed without being merged.`,
    pull: null,
  });
}

/** A run that is under way finds out about the push when it publishes. */
function followPush(turn: Turn, task: TaskState, head: string | null): void {
  if (task.status === "running" || task.status === "publishing" || head === task.head) return;
  applyRulings(turn.state.tasks, [task]);
  task.headBeforePush ??= task.head;
  task.head = head;
  if (head === null) task.headBeforePush = task.base = null;
  else if (task.pull !== null && task.status !== "waiting") {
    stopRunsOfTask(turn, task.id);
    moveTask(task, "check");
  }
}

function followOpenPull(turn: Turn, task: TaskState, pull: PullFacts): void {
  noteRequestedChanges(turn, task, pull);
  // A rework that people have asked for takes the CI's failures along.
  const isAskedFor = turn.state.fixRequests.some((request) => request.task === task.id);
  if (task.status !== "review" || task.pull === null || pull.head !== task.head || isAskedFor) return;
  if (pull.conflicting) return resolveConflict(turn, task);
  const failures = takeFailures(turn, task.pull, pull, !task.ciReworked);
  if (failures.length === 0) return;
  task.ciReworked = true;
  sendBack(turn, task, ciNote(failures));
}

function followMerge(turn: Turn, task: TaskState, pull: PullFacts): void {
  const { state } = turn;
  if (pull.base === joinBranch(state, task)) {
    // People's last commits were never judged, so that work is shown to them again.
    if (task.status !== "running") task.head = pull.head;
    return acceptStacked(task);
  }
  applyRulings(state.tasks, [task]);
  if (pull.head !== task.head) task.guardPassed = false;
  record(turn, {
    kind: "milestone",
    by: BOT,
    task: task.id,
    text: `Merged from ${taskBranch(state.feature, task.id)}.`,
  });
  completeTask(turn, task);
}

export function followTasks(turn: Turn): void {
  const { state, facts } = turn;
  if (!isOpen(state.phase)) return;
  const featurePull = facts.pulls.get(state.pull ?? 0);
  if (featurePull?.state === "open") noteRequestedChanges(turn, state, featurePull);
  if (!state.locked) return;
  for (const task of state.tasks.filter((candidate) => !isSettled(candidate))) {
    const pull = task.pull === null ? undefined : facts.pulls.get(task.pull);
    if (pull?.state === "merged") {
      followMerge(turn, task, pull);
      continue;
    }
    if (pull?.state === "closed") followClosedPull(turn, task);
    const head = facts.taskHeads.get(task.id);
    // GitHub may have deleted the branch of a pull request that was merged into its join.
    if (head !== undefined && !(head === null && task.join !== null && task.pull === null))
      followPush(turn, task, head);
    if (pull?.state === "open") followOpenPull(turn, task, pull);
  }
}
