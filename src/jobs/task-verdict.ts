import { failureReport } from "../change/failure-report.ts";
import { brokenIn } from "../change/rehearsal.ts";
import { outOfScopeIn, type Report, type Review, setUpFaultIn } from "../change/report.ts";
import type { TaskState } from "../engine/state.ts";
import { judgeExaminedTask } from "../proof/acceptance.ts";
import { rehearse } from "../proof/rehearse.ts";
import { existenceAt, objectionsIn, placesCitedIn, withObjections } from "../proof/review.ts";
import { code } from "../text/escape.ts";
import { errorsIn } from "../text/finding.ts";
import { keepableFiles, suitesOf } from "./acceptance.ts";
import { type Job, proofSetting, taskSetting, type WorkJob } from "./job.ts";
import { type Reviewed, reviewTask } from "./review.ts";
import { criteriaOwedBy } from "./task-outline.ts";

/** Whose turn it is after a change was judged: nobody's, a person's who can mend the set-up, or an agent's. */
export type Verdict = { reviewed?: Reviewed } & (
  | { kind: "passed" }
  | { kind: "set-up"; fault: string }
  | { kind: "failed"; reason: string; report: string; isEmpty?: boolean; onlyOutOfScope?: string[] }
);

/** The proof as the loop and the verify job both run it. */
export async function proveTask(
  job: Job,
  task: TaskState,
  base: string,
  head: string,
): ReturnType<typeof judgeExaminedTask> {
  const files = [...task.files, ...keepableFiles(job, task).map(({ path }) => path)];
  const acceptance = suitesOf(job, task);
  return judgeExaminedTask({ ...(await taskSetting(job, { ...task, files })), base, head, acceptance, log: job.log });
}

export function redToGreenIn({ checks }: Report): string[] {
  return checks.flatMap(({ redToGreen = [] }) => redToGreen);
}

/** The report once the reviewer has had its say on the commit `head`. */
export async function afterReview(
  { repo, state }: Job,
  task: TaskState,
  { head, report, review }: { head: string; report: Report; review: Review | undefined },
): Promise<Report> {
  const exists = await existenceAt(repo, head, placesCitedIn(review));
  return withObjections(report, review ? objectionsIn(review, criteriaOwedBy(state, task), exists) : []);
}

function verdictIn({ checks }: Report): Verdict {
  const fault = setUpFaultIn(checks);
  if (fault !== null) return { kind: "set-up", fault };
  const blocker = checks.find(({ status }) => status === "fail");
  if (!blocker) return { kind: "passed" };
  const isEmpty = blocker.findings.some(({ rule }) => rule === "empty-change");
  const errors = errorsIn(checks.flatMap(({ findings }) => findings));
  const onlyOutOfScope = errors.every(({ rule }) => rule === "scope") ? outOfScopeIn(checks) : [];
  return { kind: "failed", reason: blocker.reason, report: failureReport(checks), isEmpty, onlyOutOfScope };
}

/** The proof runs nothing for an empty change, so for an agent that gave up at once the base is rehearsed instead. */
export async function setUpFaultAtBase(job: Job): Promise<string | null> {
  const [broken] = brokenIn(await rehearse({ ...proofSetting(job), base: job.run.base }));
  return broken ? `${broken.name}: ${code(broken.command)} ${broken.outcome}. ${broken.fix ?? ""}`.trim() : null;
}

/** Commands first. The reviewer is paid only for work that they pass. */
export async function verdictOn(job: WorkJob, task: TaskState, head: string): Promise<Verdict> {
  const report = await proveTask(job, task, job.run.base, head);
  if (report.verdict === "fail" || !job.config.review) return verdictIn(report);
  const reviewed = await reviewTask(job, task, head, redToGreenIn(report));
  return { ...verdictIn(await afterReview(job, task, { head, report, review: reviewed.review })), reviewed };
}
