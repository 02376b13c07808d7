import { failureReport } from "../../change/failure-report.ts";
import { setUpFaultIn } from "../../change/report.ts";
import { clip } from "../../text/visible-text.ts";
import type { FinishedRun } from "../facts.ts";
import { findTask, type Run } from "../state.ts";
import { completeTask, widenScope } from "../tasks.ts";
import { moveTask } from "../transitions.ts";
import { emit, raiseProblem, say, type Turn } from "../turn.ts";
import { allPassed, TASK_CHECKS, taskVerdicts, trustedChecks } from "./verdict.ts";

const MOST_LOST_VERDICTS = 3;

/** A task branch was judged as it stands, after a person's push or a press of the re-run button. */
export function finishRecheck(turn: Turn, run: Run, finished: FinishedRun): void {
  const task = findTask(turn.state, run.subject);
  if (!task || run.head === null) return;
  task.lostVerdicts = finished.verify ? 0 : task.lostVerdicts + 1;
  if (task.lostVerdicts > 0 && task.lostVerdicts <= MOST_LOST_VERDICTS) return;
  const checks = trustedChecks(finished, run.head, TASK_CHECKS);
  const passed = allPassed(checks);
  // The task stays as it is, and so is checked again once the problem is cleared.
  const fault = setUpFaultIn(checks);
  if (fault) return raiseProblem(turn, { kind: "set-up-fault", task: task.id, fault, isWorkKept: true });
  emit(turn, { type: "checks", sha: run.head, checks: taskVerdicts(checks, task.id) });
  if (task.pull !== null) emit(turn, { type: "update-pull", pull: task.pull, draft: !passed });
  widenScope(task, finished.work?.touched ?? []);
  if (task.headBeforePush !== null) task.version++;
  task.headBeforePush = null;
  task.guardPassed = checks.some(({ name, status }) => name === "guard" && status === "pass");
  task.provenHead = passed ? run.head : null;
  task.failure = passed ? null : clip(failureReport(checks), 6000);
  if (task.isRunOwed) moveTask(task, "send back");
  else moveTask(task, passed ? "prove" : "fail");
  task.isRunOwed = false;
}

/** A `human-action` task's commands were run after the person said that it was done. */
export function finishConfirmation(turn: Turn, run: Run, finished: FinishedRun): void {
  const task = findTask(turn.state, run.subject);
  if (!task || run.head === null) return;
  const checks = trustedChecks(finished, run.head, ["proof"]);
  if (allPassed(checks)) {
    completeTask(turn, task);
    return;
  }
  moveTask(task, "ask");
  say(turn, { kind: "action-unconfirmed", task, failure: failureReport(checks) });
}
