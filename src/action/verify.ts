import { readFile } from "node:fs/promises";
import { join } from "node:path";
import * as core from "@actions/core";
import { RESULT_FILE, WORK_ARTIFACT, workResultSchema } from "../engine/results.ts";
import { doVerify } from "../jobs/verify.ts";
import { failureReport } from "../proof/failure-report.ts";
import { connect } from "./connect.ts";
import { findOrder, handOn, logAsText, prepareJob, runnerPaths } from "./job.ts";

export async function verify(input: { key: string; issue: number }): Promise<void> {
  const order = await findOrder(connect(), input);
  if (!order || order.run.superseded) {
    core.setFailed("The issue is no longer waiting for this run.");
    return;
  }
  const work = workResultSchema.parse(
    JSON.parse(await readFile(join(runnerPaths().temp, WORK_ARTIFACT, RESULT_FILE), "utf8")),
  );
  const result = await doVerify(await prepareJob(order), work);
  await handOn(result);
  const { checks } = result.report;
  logAsText(failureReport(checks) || checks.map(({ name, reason }) => `${name}: ${reason}`).join("\n"));
  // The job's conclusion is the one part of the verdict that no artifact can forge.
  if (checks.some(({ status }) => status === "fail")) core.setFailed("The change is not proven.");
}
