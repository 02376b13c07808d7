import { setTimeout as sleep } from "node:timers/promises";
import { WORKFLOW_FILE } from "../engine/names.ts";
import { UnreadableState } from "../host/host.ts";
import type { Repository } from "./client.ts";
import { unless } from "./errors.ts";
import { listRuns, runNamed } from "./runs.ts";
import { readStored } from "./store.ts";
import { issuesToSweep } from "./sweep.ts";

export interface Recovery {
  issues: number[];
  stale_runs: { issue: number; run: string; id: number; minutes: number; cancelled: boolean }[];
  unreadable: { issue: number; error: string }[];
}

const MOST_WAITS = 15;

async function cancelAndWait({ octokit, names }: Repository, run_id: number): Promise<void> {
  await unless([409], octokit.rest.actions.cancelWorkflowRun({ ...names, run_id }));
  for (let waits = 0; waits < MOST_WAITS; waits++) {
    if ((await octokit.rest.actions.getWorkflowRun({ ...names, run_id })).data.status === "completed") return;
    await sleep(1000);
  }
}

/**
 * Finds runs that are stuck, and starts a sweep. The sweep runs in the workflow or the app and not here, because a
 * person's token cannot post check runs, and comments made with it would not count as the bot's.
 */
export async function recover(repository: Repository, staleAfterMinutes: number, force: boolean): Promise<Recovery> {
  const { octokit, names } = repository;
  const branch = (await octokit.rest.repos.get({ ...names })).data.default_branch;
  const recovery: Recovery = { issues: await issuesToSweep(repository), stale_runs: [], unreadable: [] };
  for (const issue of recovery.issues) {
    const stored = await readStored(repository, issue).catch((error: unknown) => {
      if (!(error instanceof UnreadableState)) throw error;
      recovery.unreadable.push({ issue, error: error.message });
    });
    for (const { key, startedAt } of stored?.state?.runs ?? []) {
      const minutes = Math.floor((Date.now() - Date.parse(startedAt)) / 60_000);
      const listed = minutes >= staleAfterMinutes && runNamed(await listRuns(repository, branch, startedAt), key);
      if (!listed || listed.isOver) continue;
      if (force) await cancelAndWait(repository, listed.id);
      recovery.stale_runs.push({ issue, run: key, id: listed.id, minutes, cancelled: force });
    }
  }
  await octokit.rest.actions.createWorkflowDispatch({ ...names, workflow_id: WORKFLOW_FILE, ref: branch });
  return recovery;
}
