import { createAgent } from "../agents/create-agent.ts";
import { type WorkResult, workResultSchema } from "../engine/results.ts";
import type { Run } from "../engine/state.ts";
import { messageOf } from "../system/errors.ts";
import { workOnQuestion } from "./ask.ts";
import { withImages } from "./issue-section.ts";

import { Meter, type Work, type WorkJob } from "./job.ts";
import { workOnPlan, workOnRefinement } from "./plan.ts";
import { Recorder } from "./record.ts";
import { recordText } from "./record-text.ts";
import { rehearseBase } from "./rehearsal.ts";
import { workOnResearch } from "./research.ts";
import { workOnReview } from "./review.ts";
import { knownSecrets, withoutSecrets } from "./secrets.ts";
import { listPushedFiles, workOnTask } from "./task.ts";
import { workOnTrial } from "./trial.ts";

const workers: Record<Run["kind"], (job: WorkJob) => Promise<Work>> = {
  plan: workOnPlan,
  refine: workOnRefinement,
  research: workOnResearch,
  task: workOnTask,
  feature: workOnReview,
  recheck: listPushedFiles,
  rehearsal: async (job) => ({ rehearsal: await rehearseBase(job) }),
  trial: workOnTrial,
  ask: workOnQuestion,
  confirm: () => Promise.resolve({}),
};

/** The work job. It always has a result, so that what was spent is counted even when something broke. */
export async function doWork(given: Omit<WorkJob, "meter">): Promise<WorkResult> {
  const recorder = new Recorder(given);
  const meter = new Meter(recorder.watch(createAgent(given.config, given.env)), given);
  const onFailedAttempt = (line: string, report: string): void => {
    recorder.noteFailedAttempt(line);
    given.onFailedAttempt?.(line, report);
  };
  const job = { ...given, meter, onFailedAttempt };
  const work = await withImages(job, workers[given.run.kind]).catch((error: unknown) => ({
    stop: `The work job broke: ${messageOf(error)}`,
  }));
  const unmasked = { format: 1, run: given.run.key, costUsd: meter.costUsd, ...work };
  const result = workResultSchema.parse(await withoutSecrets(unmasked, knownSecrets(given)));
  try {
    const processes = await recorder.finish();
    if (processes.length > 0) given.onRecord?.(recordText(given.run, result, processes));
  } catch (error) {
    // Paid work is worth more than its record.
    given.log(`The run's record could not be kept: ${messageOf(error)}`);
  }
  return result;
}
