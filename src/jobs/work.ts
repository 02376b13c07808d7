import { createAgent } from "../agents/create-agent.ts";
import { type WorkResult, workResultSchema } from "../engine/results.ts";
import type { Run } from "../engine/state.ts";
import { messageOf } from "../system/errors.ts";
import { workOnQuestion } from "./ask.ts";
import { withImages } from "./issue-section.ts";

import { Meter, type Work, type WorkJob } from "./job.ts";
import { workOnPlan, workOnRefinement } from "./plan.ts";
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
  const meter = new Meter(createAgent(given.config, given.env), given);
  const work = await withImages({ ...given, meter }, workers[given.run.kind]).catch((error: unknown) => ({
    stop: `The work job broke: ${messageOf(error)}`,
  }));
  const result = { format: 1, run: given.run.key, costUsd: meter.costUsd, ...work };
  return workResultSchema.parse(await withoutSecrets(result, knownSecrets(given)));
}
