import { documentPath } from "../documents/paths.ts";
import { WORK_ARTIFACT } from "../engine/results.ts";
import type { Run } from "../engine/state.ts";
import type { Repository } from "../github/client.ts";
import { readBlob } from "../github/files.ts";
import { listRuns, runNamed } from "../github/runs.ts";
import { asText } from "../host/reader.ts";
import type { WorkJob } from "../jobs/job.ts";
import { type RunRecordText, TRANSCRIPT_FILE } from "../jobs/record-text.ts";
import { needsVerifying } from "../jobs/verify.ts";
import { doWork } from "../jobs/work.ts";
import { messageOf } from "../system/errors.ts";
import { readBlobs } from "../system/git.ts";
import { type AwaitedRun, findAwaitedRun, prepareJob, type RunName, writeResult } from "./job.ts";
import { connect, type Runner } from "./runner.ts";

/** Whether this is a second dispatch or a re-run of work that is already paid for, or comes from another branch. */
async function isRepeat(runner: Runner, repository: Repository, run: Run): Promise<boolean> {
  const branch = runner.ref.replace("refs/heads/", "");
  const first = runNamed(await listRuns(repository, branch, run.startedAt), run.key);
  const isElsewhere = branch !== (runner.defaultBranch ?? branch);
  const isRerun = runner.runAttempt > 1;
  const hasEarlierDispatch = first !== undefined && first.id < runner.runId;
  return isElsewhere || isRerun || hasEarlierDispatch;
}

async function prepareWork(runner: Runner, awaited: AwaitedRun): Promise<Omit<WorkJob, "meter">> {
  const job = await prepareJob(runner, awaited);
  const { locked, feature } = awaited.state;
  const names = locked ? [locked.brief, locked.plan] : [`${awaited.run.base}:${documentPath(feature, "brief")}`];
  const fetched = await readBlobs(job.repo, names);
  // The branch holds other documents than the approved ones while an edit waits for approval.
  const read = async (name: string, index: number): Promise<string> => {
    const bytes = fetched[index] ?? (locked && (await readBlob(connect(runner), name)));
    return bytes ? asText(bytes) : "";
  };
  const [briefText = "", planText] = await Promise.all(names.map(read));
  return { ...job, trustedDir: runner.workspace, briefText, planText, readBlob: (id) => readBlob(connect(runner), id) };
}

/** The run that this job may spend money on, if any. */
export async function findUnpaidRun(runner: Runner, input: RunName): Promise<AwaitedRun | null> {
  const repository = connect(runner);
  const awaited = await findAwaitedRun(repository, input);
  if (!awaited || (await isRepeat(runner, repository, awaited.run))) return null;
  return awaited;
}

export async function work(runner: Runner, input: RunName): Promise<void> {
  const awaited = await findUnpaidRun(runner, input);
  if (!awaited) {
    runner.info("This run is not the one that the issue is waiting for, so no agent is started.");
    return;
  }
  const unspent = { format: 1, run: input.key, costUsd: 0 };
  if (awaited.run.superseded) return writeResult(runner, unspent);
  const job = await prepareWork(runner, awaited).catch(async (error: unknown) => {
    await writeResult(runner, { ...unspent, stop: messageOf(error) });
    throw error;
  });
  let record: RunRecordText | undefined;
  const result = await doWork({ ...job, onRecord: (given) => void (record = given) });
  await writeResult(runner, result, record?.transcript);
  runner.setOutput("verify", String(needsVerifying(awaited.run, result)));
  if (result.stop) runner.warn(result.stop);
  if (!record) return;
  const where = `The whole transcript is \`${TRANSCRIPT_FILE}\` in this run's artifact \`${WORK_ARTIFACT}\`.`;
  await runner.setSummary(`${record.summary}\n\n${where}\n`).catch((error: unknown) => runner.warn(messageOf(error)));
}
