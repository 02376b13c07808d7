import * as core from "@actions/core";
import { context } from "@actions/github";
import { documentPath } from "../documents/paths.ts";
import type { Run } from "../engine/state.ts";
import type { Repository } from "../github/client.ts";
import { messageOf } from "../github/errors.ts";
import { asText, readBlob } from "../github/files.ts";
import { listRuns, runNamed } from "../github/runs.ts";
import type { WorkJob } from "../jobs/job.ts";
import { readAtBase } from "../jobs/plan.ts";
import { needsVerifying } from "../jobs/verify.ts";
import { doWork } from "../jobs/work.ts";
import { connect } from "./connect.ts";
import { findOrder, handOn, prepareJob, runnerPaths } from "./job.ts";

/** Whether another workflow run, or an earlier attempt of this one, has already paid for this order. */
async function isRepeat(repository: Repository, run: Run): Promise<boolean> {
  const branch = context.ref.replace("refs/heads/", "");
  const first = runNamed(await listRuns(repository, branch, run.startedAt), run.key);
  const isElsewhere = branch !== (context.payload.repository?.default_branch ?? branch);
  return isElsewhere || context.runAttempt > 1 || (first !== undefined && first.id < context.runId);
}

async function prepareWork(
  repository: Repository,
  order: Parameters<typeof prepareJob>[0],
): Promise<Omit<WorkJob, "meter">> {
  const job = await prepareJob(order);
  const { locked, feature } = order.state;
  const [brief] = locked
    ? [asText(await readBlob(repository, locked.brief))]
    : await readAtBase(job, [documentPath(feature, "brief")]);
  return { ...job, trustedDir: runnerPaths().workspace, briefText: brief ?? "" };
}

export async function work(input: { key: string; issue: number }): Promise<void> {
  const repository = connect();
  const order = await findOrder(repository, input);
  if (!order || (await isRepeat(repository, order.run))) {
    core.info("This run is not the one that the issue is waiting for, so no agent is started.");
    return;
  }
  const unspent = { format: 1, run: input.key, costUsd: 0 };
  if (order.run.superseded) return handOn(unspent);
  const job = await prepareWork(repository, order).catch(async (error: unknown) => {
    await handOn({ ...unspent, stop: messageOf(error) });
    throw error;
  });
  const result = await doWork(job);
  await handOn(result);
  core.setOutput("verify", needsVerifying(order.run, result));
  if (result.stop) core.warning(result.stop);
}
