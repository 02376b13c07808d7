import { digestOf } from "../change/change.ts";
import type { VerifyResult, WorkResult } from "../engine/results.ts";
import type { Run } from "../engine/state.ts";
import { withPeopleFiles } from "../engine/tasks.ts";
import { judgeFeature } from "../proof/judge-feature.ts";
import { judgeTask } from "../proof/judge-task.ts";
import { git } from "../system/git.ts";
import { commitChange } from "../system/git-change.ts";
import { type Job, proofSetting } from "./job.ts";
import { taskOf } from "./task.ts";

type Verdict = Pick<VerifyResult, "subject" | "report"> & Partial<VerifyResult>;
type Verifier = (job: Job, work: WorkResult) => Promise<Verdict>;

async function branchPoint({ repo, run }: Job): Promise<{ base: string; head: string }> {
  const head = run.head ?? run.base;
  return { base: await git(repo, ["merge-base", run.base, head]), head };
}

const verifyChange: Verifier = async (job, work) => {
  const change = work.task?.change;
  if (change?.base !== job.run.base) throw new Error("The work job handed on no change for this run's base.");
  const head = await commitChange(job.repo, change);
  const report = await judgeTask({ ...proofSetting(job), base: change.base, head, task: withPeopleFiles(taskOf(job)) });
  return { subject: digestOf(change), report };
};

const verifyBranch: Verifier = async (job) => {
  const commits = await branchPoint(job);
  return {
    subject: commits.head,
    report: await judgeTask({ ...proofSetting(job), ...commits, task: withPeopleFiles(taskOf(job)) }),
  };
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
  });
  return { subject: commits.head, report, criteria, brokenTasks };
};

/** What a person did is judged by the task's commands alone. */
const verifyAction: Verifier = async (job) => {
  const { base } = job.run;
  const alone = { config: { ...job.config, checks: {} }, mode: "standard" as const, criteria: [], review: null };
  const { verdict, checks } = await judgeFeature({
    ...proofSetting(job),
    ...alone,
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

/** The verify job. From the work job it takes the change and the reviewer's opinion, and no verdict. */
export async function doVerify(job: Job, work: WorkResult): Promise<VerifyResult> {
  const verifier = verifiers[job.run.kind];
  if (!verifier) throw new Error(`A ${job.run.kind} run has nothing to verify.`);
  return { format: 1, run: job.run.key, criteria: [], brokenTasks: [], ...(await verifier(job, work)) };
}
