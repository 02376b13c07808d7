import type { Facts, FinishedRun } from "../../engine/facts.ts";
import { findTask, type Run } from "../../engine/state.ts";
import { guardAgain } from "../../host/guard-again.ts";
import { readerOf } from "../files.ts";
import type { RunRecord } from "../run-records.ts";
import type { Scene } from "../scene.ts";

async function readResults(scene: Scene, run: Run, id: number, record: RunRecord | null): Promise<FinishedRun> {
  const [work, verify] = [scene.records.work(id), scene.records.verdict(id)];
  const task = findTask(scene.state, run.subject);
  return {
    id,
    cancelled: record?.outcome === "interrupted",
    work,
    verify,
    verifyJobSucceeded: verify?.report.checks.every(({ status }) => status === "pass") ?? false,
    guard:
      task && work?.task && !run.superseded
        ? await guardAgain(readerOf(scene.project.root), work.task.change, task, scene.config)
        : null,
  };
}

export async function observeRuns(scene: Scene): Promise<Facts["runs"]> {
  const found: Facts["runs"] = new Map();
  for (const run of scene.state.runs) {
    if (run.id === null) continue;
    const record = scene.records.get(run.id);
    const isOver = record === null || record.stage === "ended";
    found.set(run.key, isOver ? await readResults(scene, run, run.id, record) : { id: run.id, running: true });
  }
  return found;
}
