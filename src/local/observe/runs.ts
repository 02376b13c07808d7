import type { Facts, FinishedRun } from "../../engine/facts.ts";
import type { TaskWork } from "../../engine/results.ts";
import { findTask, type Run, type TaskState } from "../../engine/state.ts";
import { withPeopleFiles } from "../../engine/tasks.ts";
import type { CheckResult } from "../../proof/report.ts";
import { readBlobs } from "../../system/git.ts";
import type { RunRecord } from "../run-records.ts";
import type { Scene } from "../scene.ts";

/** Unfinished work is never verified, and still must not bring a secret or a frozen file onto a branch. */
async function guardAgain({ project, config }: Scene, { change }: TaskWork, task: TaskState): Promise<CheckResult> {
  const { guard } = await import("../../proof/guard/guard.ts");
  // Git reads one name from each line, and the guard refuses such a path anyway.
  const names = change.files.map(({ path }) => `${change.base}:${path.replaceAll("\n", "?")}`);
  const before = await readBlobs(project.root, names);
  const files = change.files.map(({ path, mode, content }, index) => ({
    path,
    mode,
    before: before[index] ?? null,
    after: content === null ? null : Buffer.from(content, "base64"),
  }));
  const checks = Object.values(config.checks).map((check) => (typeof check === "string" ? check : check.run));
  return guard({ files, task: withPeopleFiles(task), commands: [...task.verify, ...checks] });
}

async function readResults(scene: Scene, run: Run, id: number, record: RunRecord | null): Promise<FinishedRun> {
  const [work, verify] = [scene.records.work(id), scene.records.verdict(id)];
  const task = findTask(scene.state, run.subject);
  return {
    id,
    cancelled: record?.outcome === "interrupted",
    work,
    verify,
    verifyJobSucceeded: verify?.report.checks.every(({ status }) => status === "pass") ?? false,
    guard: task && work?.task && !run.superseded ? await guardAgain(scene, work.task, task) : null,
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
