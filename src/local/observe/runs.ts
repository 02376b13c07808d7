import type { Facts, FinishedRun } from "../../engine/facts.ts";
import { findTask, type Run } from "../../engine/state.ts";
import { guardAgain } from "../../host/guard-again.ts";
import type { FeatureContext } from "../context.ts";
import { readerOf } from "../files.ts";
import type { RunRecord } from "../run-records.ts";

async function readResults(
  context: FeatureContext,
  run: Run,
  id: number,
  record: RunRecord | null,
): Promise<FinishedRun> {
  const [work, verify] = [context.records.work(id), context.records.verdict(id)];
  const task = findTask(context.state, run.subject);
  return {
    id,
    cancelled: record?.outcome === "interrupted",
    work,
    verify,
    verifyJobSucceeded: verify?.report.checks.every(({ status }) => status === "pass") ?? false,
    guard:
      task && work?.task && !run.superseded
        ? await guardAgain(readerOf(context.project.root), work.task.change, task, context.config)
        : null,
  };
}

export async function observeRuns(context: FeatureContext): Promise<Facts["runs"]> {
  const found: Facts["runs"] = new Map();
  for (const run of context.state.runs) {
    if (run.id === null) continue;
    const record = context.records.get(run.id);
    const isOver = record === null || record.stage === "ended";
    found.set(run.key, isOver ? await readResults(context, run, run.id, record) : { id: run.id, running: true });
  }
  return found;
}
