import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { failureReport } from "../change/failure-report.ts";
import { VERIFY_ONLY } from "../engine/names.ts";
import { RESULT_FILE, WORK_ARTIFACT, type WorkResult, workResultSchema } from "../engine/results.ts";
import { doVerify } from "../jobs/verify.ts";
import { findAwaitedRun, prepareJob, type RunName, writeResult } from "./job.ts";
import { connect, logAsText, type Runner } from "./runner.ts";

export async function readWork({ temp }: Runner, { key }: RunName): Promise<WorkResult> {
  if (key.endsWith(VERIFY_ONLY)) return workResultSchema.parse({ format: 1, run: key, costUsd: 0 });
  return workResultSchema.parse(JSON.parse(await readFile(join(temp, WORK_ARTIFACT, RESULT_FILE), "utf8")));
}

export async function verify(runner: Runner, input: RunName): Promise<void> {
  const awaited = await findAwaitedRun(connect(runner), input);
  if (!awaited || awaited.run.superseded) throw new Error("The issue is no longer waiting for this run.");
  const work = await readWork(runner, input);
  const result = await doVerify(await prepareJob(runner, awaited), work);
  await writeResult(runner, result);
  const { checks } = result.report;
  logAsText(runner, failureReport(checks) || checks.map(({ name, reason }) => `${name}: ${reason}`).join("\n"));
  // The job's conclusion is the one part of the verdict that no artifact can forge.
  if (checks.some(({ status }) => status === "fail")) throw new Error("The change is not proven.");
}
