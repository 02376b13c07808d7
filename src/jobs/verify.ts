import { currentAcceptance } from "../change/acceptance.ts";
import { digestOf } from "../change/change.ts";
import type { VerifyResult, WorkResult } from "../engine/results.ts";
import type { Run } from "../engine/state.ts";
import { judgeCriterion } from "../proof/criteria.ts";
import { judgeFeature } from "../proof/judge-feature.ts";
import { existenceAt, placesCitedIn } from "../proof/review.ts";
import { git } from "../system/git.ts";
import { commitChange } from "../system/git-change.ts";
import { withAcceptance } from "./acceptance.ts";
import { withCitedLines } from "./cited-lines.ts";
import { type Job, proofSetting } from "./job.ts";
import { taskOf } from "./task.ts";
import { afterReview, proveTask, redToGreenIn } from "./task-verdict.ts";
import { criteriaOfWholeFeature } from "./whole-feature.ts";

type Verdict = Pick<VerifyResult, "subject" | "report"> & Partial<VerifyResult>;
type Verifier = (job: Job, work: WorkResult) => Promise<Verdict>;

async function branchPoint({ repo, run }: Job): Promise<{ base: string; head: string }> {
  const head = run.head ?? run.base;
  return { base: await git(repo, ["merge-base", run.base, head]), head };
}

const verifyChange: Verifier = async (job, { task: made, review }) => {
  const change = made?.change;
  if (change?.base !== job.run.base) throw new Error("The work job handed on no change for this run's base.");
  const head = await commitChange(job.repo, change);
  const task = taskOf(job);
  const { accepted, ...proven } = await proveTask(job, task, change.base, head);
  const report = await afterReview(job, task, { head, report: proven, review });
  if (report.verdict === "fail") return { subject: digestOf(change), report };

  // An objection that points nowhere, or is about another task's part, is left to the feature's review.
  const agreed = { criteria: review?.criteria.filter(({ met }) => met) ?? [] };
  const redToGreen = redToGreenIn(report);
  const witnesses = {
    tasks: [{ task, fault: null, evidence: [], redToGreen }],
    accepted,
    review: agreed,
    expectsReview: job.config.review,
    exists: await existenceAt(job.repo, head, placesCitedIn(agreed)),
  };
  const criteria = job.state.criteria.filter(({ id }) => task.covers.includes(id));
  const results = criteria.map(({ id }) => judgeCriterion(id, witnesses));
  return {
    subject: digestOf(change),
    report,
    criteria: await withCitedLines(job.repo, head, results),
    featureCriteria: await criteriaOfWholeFeature(job, { task, head, redToGreen, accepted, review }),
  };
};

const verifyBranch: Verifier = async (job) => {
  const { base, head } = await branchPoint(job);
  const { verdict, checks } = await proveTask(job, taskOf(job), base, head);
  return { subject: head, report: { verdict, checks } };
};

const verifyFeature: Verifier = async (job, work) => {
  const commits = await branchPoint(job);
  const tasks = job.state.tasks.filter(({ status }) => status === "done");
  const { criteria, brokenTasks, ...report } = await judgeFeature({
    ...proofSetting(job),
    ...commits,
    tasks,
    criteria: job.state.criteria,
    review: work.review ?? null,
    acceptance: tasks.flatMap((task) => currentAcceptance(task) ?? []),
    log: job.log,
  });
  return {
    subject: commits.head,
    report,
    criteria: await withCitedLines(job.repo, commits.head, criteria),
    brokenTasks,
  };
};

/** What a person did is judged by the task's commands alone. */
const verifyAction: Verifier = async (job) => {
  const { base } = job.run;
  const alone = { config: { ...job.config, checks: {} }, mode: "standard" as const, criteria: [], review: null };
  const { verdict, checks } = await judgeFeature({
    ...proofSetting(job),
    ...alone,
    acceptance: [],
    log: job.log,
    base,
    head: base,
    tasks: [{ ...taskOf(job), kind: "auto" }],
  });
  return { subject: base, report: { verdict, checks } };
};

const verifiers: Partial<Record<Run["kind"], Verifier>> = {
  task: verifyChange,
  recheck: verifyBranch,
  feature: verifyFeature,
  confirm: verifyAction,
};

export function needsVerifying(run: Run, work: WorkResult): boolean {
  return run.kind === "task" ? work.task?.ending === "finished" : run.kind in verifiers;
}

/** The verify job. From the work job it takes the change, new acceptance tests and the review, and no verdict. */
export async function doVerify(job: Job, work: WorkResult): Promise<VerifyResult> {
  const verifier = verifiers[job.run.kind];
  if (!verifier) throw new Error(`A ${job.run.kind} run has nothing to verify.`);
  return {
    format: 1,
    run: job.run.key,
    criteria: [],
    brokenTasks: [],
    ...(await verifier(withAcceptance(job, work.acceptance), work)),
  };
}
