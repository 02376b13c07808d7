import type { CriterionResult, Review } from "../change/report.ts";
import { isInBriefs } from "../documents/paths.ts";
import type { TaskState } from "../engine/state.ts";
import { judgeCriterion, type Witnesses } from "../proof/criteria.ts";
import { placesBuilt } from "../proof/judge-feature.ts";
import { mustHavesAt } from "../proof/must-haves-at.ts";
import { existenceAt, placesCitedIn } from "../proof/review.ts";
import { changedFiles, changedPaths } from "../system/git-change.ts";
import { withCitedLines } from "./cited-lines.ts";
import type { Job } from "./job.ts";

interface ProvenTask {
  task: TaskState;
  head: string;
  redToGreen: string[];
  accepted: Witnesses["accepted"];
  review: Review | undefined;
}

/** Whether the feature's branch holds only documents, so that the task's change is all that it adds to its base. */
async function isOnlyChange({ repo, state, run }: Job): Promise<boolean> {
  if (state.tasks.length > 1 || state.followed === null) return false;
  // A base that conflicted with the branch is not in its history, and so was not fetched.
  const paths = await changedPaths(repo, `${state.followed}..${run.base}`).catch(() => null);
  return paths?.every(isInBriefs) ?? false;
}

/**
 * The feature's criteria, when verifying the feature would only run the task's commands again on the same code.
 * That saves a run. Any doubt is left to that run, and so is `--rtc`, which asks more of a feature than of a task.
 */
export async function criteriaOfWholeFeature(job: Job, proven: ProvenTask): Promise<CriterionResult[] | undefined> {
  const { repo, state, config, run } = job;
  const { task, head, redToGreen, accepted, review = null } = proven;
  const hasDoubts = review ? (review.problems ?? []).length > 0 : config.review;
  if (hasDoubts || state.mode === "rtc" || !(await isOnlyChange(job))) return undefined;
  const promised = await mustHavesAt(repo, head, task.must_haves);
  const evidence = [...promised.evidence, ...placesBuilt(task, await changedFiles(repo, run.base, head))];
  const witnesses = {
    tasks: [{ task, fault: null, evidence, redToGreen }],
    accepted,
    review,
    expectsReview: config.review,
    exists: await existenceAt(repo, head, [...evidence, ...placesCitedIn(review)]),
  };
  const criteria = state.criteria.map(({ id }) => judgeCriterion(id, witnesses));
  const hasGap = criteria.some(({ status }) => status === "fail" || status === "partial");
  return hasGap ? undefined : withCitedLines(repo, head, criteria);
}
