import { createHash } from "node:crypto";
import { join } from "node:path";
import { failureReport } from "../change/failure-report.ts";
import type { Config } from "../documents/config.ts";
import { documentPath } from "../documents/paths.ts";
import { type VerifyResult, type WorkResult, workResultSchema } from "../engine/results.ts";
import type { Run, State } from "../engine/state.ts";
import { asText } from "../host/reader.ts";
import type { Job } from "../jobs/job.ts";
import type { RunRecordText } from "../jobs/record-text.ts";
import { knownSecrets } from "../jobs/secrets.ts";
import { doVerify, needsVerifying } from "../jobs/verify.ts";
import { doWork } from "../jobs/work.ts";
import { SETUP_SKIPPED } from "../proof/checks.ts";
import { redactSecrets } from "../proof/guard/secrets.ts";
import { borrow, readSource } from "../system/checkout/source.ts";
import { readBlobs } from "../system/git.ts";
import { endStrays, TRACKING_VARIABLE } from "../system/strays.ts";
import { withTempDir } from "../system/temp.ts";
import { clip } from "../text/visible-text.ts";
import type { Project } from "./project.ts";
import type { RunRecord, RunRecords } from "./run-records.ts";

/** One run, as the process that has its feature carries it out. */
export interface Order {
  project: Project;
  config: Config;
  state: State;
  run: Run;
  id: number;
  records: RunRecords;
  signal: AbortSignal;
  tell: (text: string) => void;
}

type Saved = Pick<Order, "project" | "run" | "id" | "records">;

const FAILURE_LENGTH = 6000;

/** Marks a run's agents, so that those which outlive a killed Briefwright can be found. */
function trackingId({ project, run }: Saved): string {
  return createHash("sha256").update(`${project.home}\0${run.key}`).digest("hex");
}

/** Work and verification each get a repository of their own, which can read the person's objects and tags. */
function withJob<T>(order: Order, use: (job: Job) => Promise<T>): Promise<T> {
  const { project, config, state, run, signal, records, id } = order;
  return withTempDir(async (scratch) => {
    const repo = join(scratch, "repository");
    await borrow(await readSource(project.root), repo);
    return use({
      state,
      run,
      repo,
      signal,
      config: { ...config, agent_env: [...config.agent_env, TRACKING_VARIABLE] },
      env: { ...process.env, [TRACKING_VARIABLE]: trackingId(order) },
      log: (text) => records.log(id, text),
    });
  });
}

async function work(order: Order, job: Job): Promise<WorkResult> {
  const { project, state, run, records, id } = order;
  const briefName = state.locked?.brief ?? `${run.base}:${documentPath(state.feature, "brief")}`;
  const blobs = await readBlobs(project.root, state.locked ? [briefName, state.locked.plan] : [briefName]);
  const [briefText = "", planText] = blobs.map((bytes) => (bytes ? asText(bytes) : ""));
  const tried: string[] = [];
  let noted = Promise.resolve();
  const note = async (line: string, report: string): Promise<void> => {
    tried.push(await redactSecrets(line, knownSecrets(job)));
    records.update(id, { tried, failure: clip(await redactSecrets(report, knownSecrets(job)), FAILURE_LENGTH) });
    order.tell(tried.at(-1) ?? "");
  };
  const onFailedAttempt = (line: string, report: string): void => {
    noted = noted.then(() => note(line, report)).catch((error: unknown) => job.log(String(error)));
  };
  const onRecord = (record: RunRecordText): void => records.keepRecord(id, record);
  records.update(id, { stage: "working" });
  const result = await doWork({ ...job, trustedDir: project.root, briefText, planText, onFailedAttempt, onRecord });
  await noted;
  endStrays(trackingId(order));
  return result;
}

/** Ends a run that has no work to show. The attempts that it used and what it cost still count. */
export function abandon(saved: Saved, costUsd: number | null): void {
  const { run, records, id } = saved;
  const tried = records.get(id)?.tried ?? [];
  const blank = { withheld: [], summary: "", howToCheck: "", deviations: [], deadEnds: [], question: null };
  const change = { base: run.base, files: [] };
  const task = { ...blank, ending: "interrupted", change, attempts: tried.length, tried };
  const result = { format: 1, run: run.key, costUsd, task: run.kind === "task" ? task : undefined };
  endStrays(trackingId(saved));
  records.keep(id, "work", workResultSchema.parse(result));
  records.update(id, { stage: "ended", outcome: "interrupted", costUsd: costUsd ?? run.reservedUsd });
}

function endingOf(done: WorkResult, verdict: VerifyResult | null): Partial<RunRecord> {
  if (verdict?.report.verdict === "pass") return { outcome: "passed" };
  if (verdict) {
    const gaps = verdict.criteria.filter(({ status }) => status === "fail" || status === "partial");
    const lines = [failureReport(verdict.report.checks), ...gaps.map(({ id, reason }) => `${id}: ${reason}`)];
    return { outcome: "failed", failure: clip(lines.join("\n").trim(), FAILURE_LENGTH) };
  }
  if (done.stop) return { outcome: "failed", failure: done.stop };
  return { outcome: done.task?.ending ?? "finished" };
}

/** The work, saved as soon as it is paid for. Null when it was interrupted with nothing to keep. */
async function workOnce(order: Order): Promise<WorkResult | null> {
  const { run, records, id, signal } = order;
  const done = records.work(id) ?? (await withJob(order, (job) => work(order, job)));
  if (signal.aborted && !done.task) {
    // Without an agent nothing is lost, and the run can simply start again.
    if (run.reservedUsd === 0) records.update(id, { stage: "queued" });
    else abandon(order, done.costUsd);
    return null;
  }
  // Being interrupted is no problem for a person to fix.
  const kept = signal.aborted ? { ...done, stop: null } : done;
  records.keep(id, "work", kept);
  records.update(id, { stage: "worked", costUsd: kept.costUsd ?? run.reservedUsd });
  return kept;
}

/** The work job and then the verify job, from wherever an earlier process got to. */
export async function execute(order: Order): Promise<void> {
  const { run, records, id, signal } = order;
  const done = await workOnce(order);
  if (!done) return;
  for (const { kind, status, outcome } of done.rehearsal?.commands ?? [])
    if (kind === "setup" && status === "passed" && outcome !== "succeeded") order.tell(`Setup ${outcome}.`);
  if (!needsVerifying(run, done)) return records.update(id, { stage: "ended", ...endingOf(done, null) });
  if (signal.aborted) return;
  order.tell("verifying in a clean copy");
  const verdict = await withJob(order, (job) => doVerify(job, done)).catch(String);
  // Commands that were cut short prove nothing either way.
  if (signal.aborted) return;
  if (typeof verdict === "string") {
    records.log(id, verdict);
    return records.update(id, { stage: "ended", outcome: "failed", failure: verdict });
  }
  for (const { name, status, reason } of verdict.report.checks) records.log(id, `${status}: ${name}: ${reason}`);
  for (const { rule, message } of verdict.report.checks.flatMap(({ findings }) => findings))
    if (rule === SETUP_SKIPPED) order.tell(message);
  records.keep(id, "verify", verdict);
  records.update(id, { stage: "ended", ...endingOf(done, verdict) });
}
