import { documentPath } from "../documents/paths.ts";
import type { Run } from "../engine/state.ts";
import type { Repository } from "../github/client.ts";
import { readBlob } from "../github/files.ts";
import { listRuns, runNamed } from "../github/runs.ts";
import { asText } from "../host/reader.ts";
import type { WorkJob } from "../jobs/job.ts";
import { needsVerifying } from "../jobs/verify.ts";
import { doWork } from "../jobs/work.ts";
import { messageOf } from "../system/errors.ts";
import { readBlobs } from "../system/git.ts";
import { findOrder, handOn, type Order, prepareJob, type RunName } from "./job.ts";
import { connect, type Runner } from "./runner.ts";

/** Whether another workflow run, or an earlier attempt of this one, has already paid for this order. */
async function isRepeat(runner: Runner, repository: Repository, run: Run): Promise<boolean> {
  const branch = runner.ref.replace("refs/heads/", "");
  const first = runNamed(await listRuns(repository, branch, run.startedAt), run.key);
  const isElsewhere = branch !== (runner.defaultBranch ?? branch);
  return isElsewhere || runner.runAttempt > 1 || (first !== undefined && first.id < runner.runId);
}

async function prepareWork(runner: Runner, order: Order): Promise<Omit<WorkJob, "meter">> {
  const job = await prepareJob(runner, order);
  const { locked, feature } = order.state;
  const names = locked ? [locked.brief, locked.plan] : [`${order.run.base}:${documentPath(feature, "brief")}`];
  const fetched = await readBlobs(job.repo, names);
  // The branch holds other documents than the approved ones while an edit waits for approval.
  const read = async (name: string, index: number): Promise<string> => {
    const bytes = fetched[index] ?? (locked && (await readBlob(connect(runner), name)));
    return bytes ? asText(bytes) : "";
  };
  const [briefText = "", planText] = await Promise.all(names.map(read));
  return { ...job, trustedDir: runner.workspace, briefText, planText };
}

/** The order that this job may spend money on, if any. */
export async function claimOrder(runner: Runner, input: RunName): Promise<Order | null> {
  const repository = connect(runner);
  const order = await findOrder(repository, input);
  return order && !(await isRepeat(runner, repository, order.run)) ? order : null;
}

export async function work(runner: Runner, input: RunName): Promise<void> {
  const order = await claimOrder(runner, input);
  if (!order) {
    runner.info("This run is not the one that the issue is waiting for, so no agent is started.");
    return;
  }
  const unspent = { format: 1, run: input.key, costUsd: 0 };
  if (order.run.superseded) return handOn(runner, unspent);
  const job = await prepareWork(runner, order).catch(async (error: unknown) => {
    await handOn(runner, { ...unspent, stop: messageOf(error) });
    throw error;
  });
  const result = await doWork(job);
  await handOn(runner, result);
  runner.setOutput("verify", String(needsVerifying(order.run, result)));
  if (result.stop) runner.warn(result.stop);
}
