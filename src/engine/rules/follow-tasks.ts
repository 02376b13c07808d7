import { taskBranch } from "../../documents/paths.ts";
import type { PullFacts, ReviewFacts } from "../facts.ts";
import { voidVerification } from "../lifecycle.ts";
import { stopRunsOfTask } from "../runs.ts";
import { isOpen, isSettled, type TaskState } from "../state.ts";
import { addFixTask, completeTask, hasSinglePull, sendBack } from "../tasks.ts";
import { moveTask, update } from "../transitions.ts";
import { BOT, record, say, type Turn } from "../turn.ts";

const MOST_CONFLICT_RUNS = 3;

/** Reviews after `since` by people who may steer the agent, as one note for it. */
function requestedChanges(
  turn: Turn,
  pull: PullFacts,
  since: number,
): { last: number; by: string; note: string } | null {
  const reviews = pull.reviews.filter(
    ({ id, author }) => id > since && author !== null && turn.facts.canWrite.get(author),
  );
  const latest = reviews.at(-1);
  if (!latest) return null;
  const describe = ({ author, body, comments }: ReviewFacts): string =>
    [
      `${author} reviewed the pull request and asks for changes. ${body}`.trim(),
      ...comments.map((comment) => `- ${comment.path}${comment.line ? `:${comment.line}` : ""}: ${comment.body}`),
    ].join("\n");
  return { last: latest.id, by: latest.author ?? BOT, note: reviews.map(describe).join("\n\n") };
}

function ciNote(pull: PullFacts): string {
  return ["The repository's own CI fails on the pull request:", ...pull.ci.failures.map((line) => `- ${line}`)].join(
    "\n",
  );
}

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
  task.headBeforePush ??= task.head;
  task.head = head;
  if (head === null) task.headBeforePush = task.base = null;
  else if (task.pull !== null && task.status !== "waiting") {
    stopRunsOfTask(turn, task.id);
    moveTask(task, "check");
  }
}

function followOpenPull(turn: Turn, task: TaskState, pull: PullFacts): void {
  if (task.status !== "review" && task.status !== "failed") return;
  const requested = requestedChanges(turn, pull, task.lastReview);
  if (requested) {
    task.lastReview = requested.last;
    record(turn, { kind: "decision", by: requested.by, task: task.id, text: requested.note });
    sendBack(turn, task, requested.note);
  } else if (task.status === "review" && pull.head === task.head) {
    if (pull.conflicting) resolveConflict(turn, task);
    else if (pull.ci.failures.length > 0 && !task.ciReworked) {
      task.ciReworked = true;
      sendBack(turn, task, ciNote(pull));
    }
  }
}

/** Feedback on the feature pull request becomes a fix task. With one task, it is the only pull request there is. */
function followFeaturePull(turn: Turn, pull: PullFacts): void {
  const { state } = turn;
  if (pull.state !== "open" || !state.tasks.every(isSettled)) return;
  const requested = requestedChanges(turn, pull, state.lastReview);
  const isCiOwed = hasSinglePull(state) && state.phase === "ready" && !state.tasks.some((task) => task.ciReworked);
  if (requested) {
    state.lastReview = requested.last;
    record(turn, { kind: "decision", by: requested.by, text: requested.note });
    const reason = "A reviewer asked for changes.";
    addFixTask(turn, [], { title: "Make the requested changes", instructions: requested.note, changes_tests: reason });
  } else if (isCiOwed && pull.head === state.verification?.head && pull.ci.failures.length > 0) {
    addFixTask(turn, [], { title: "Make CI pass", instructions: ciNote(pull) }).ciReworked = true;
  } else return;
  voidVerification(turn);
}

export function followTasks(turn: Turn): void {
  const { state, facts } = turn;
  if (!isOpen(state.phase) || !state.locked) return;
  for (const task of state.tasks.filter((candidate) => !isSettled(candidate))) {
    const pull = task.pull === null ? undefined : facts.pulls.get(task.pull);
    if (pull?.state === "merged") {
      if (pull.head !== task.head) task.guardPassed = false;
      record(turn, {
        kind: "milestone",
        by: BOT,
        task: task.id,
        text: `Merged from ${taskBranch(state.feature, task.id)}.`,
      });
      completeTask(turn, task);
      continue;
    }
    if (pull?.state === "closed") followClosedPull(turn, task);
    const head = facts.taskHeads.get(task.id);
    if (head !== undefined) followPush(turn, task, head);
    if (pull?.state === "open") followOpenPull(turn, task, pull);
  }
  const featurePull = state.pull === null ? undefined : facts.pulls.get(state.pull);
  if (featurePull) followFeaturePull(turn, featurePull);
}
