import { failureReport } from "../change/failure-report.ts";
import { setUpFaultIn } from "../change/report.ts";
import type { TaskState } from "../engine/state.ts";
import { judgeTask } from "../proof/judge-task.ts";
import { proofSetting, type WorkJob } from "./job.ts";

/** Whose turn it is after a change was judged: nobody's, a person's who can mend the set-up, or an agent's. */
export type Verdict =
  { kind: "passed" } | { kind: "set-up"; fault: string } | { kind: "failed"; reason: string; report: string };

export async function verdictOn(job: WorkJob, task: TaskState, head: string): Promise<Verdict> {
  const { checks } = await judgeTask({ ...proofSetting(job), base: job.run.base, head, task });
  const fault = setUpFaultIn(checks);
  if (fault !== null) return { kind: "set-up", fault };
  const blocker = checks.find(({ status }) => status === "fail");
  return blocker ? { kind: "failed", reason: blocker.reason, report: failureReport(checks) } : { kind: "passed" };
}
