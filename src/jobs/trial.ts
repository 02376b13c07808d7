import { brokenIn } from "../change/rehearsal.ts";
import { documentPath } from "../documents/paths.ts";
import { readPlan } from "../documents/read-plan.ts";
import { readBlobs } from "../system/git.ts";
import { decodeText } from "../text/decode.ts";
import { describeFinding, errorsIn } from "../text/finding.ts";
import type { Work, WorkJob } from "./job.ts";
import { tryOut } from "./plan-review.ts";
import { rehearseBase } from "./rehearsal.ts";

/** What planning does with its own drafts, for a plan that a person brought or edited. It starts no agent. */
export async function workOnTrial(job: WorkJob): Promise<Work> {
  const rehearsal = await rehearseBase(job);
  if (brokenIn(rehearsal).length > 0) return { rehearsal };
  const [bytes] = await readBlobs(job.repo, [`${job.run.base}:${documentPath(job.state.feature, "plan")}`]);
  const plan = readPlan((bytes && decodeText(bytes).value) ?? "").value;
  if (!plan) return { rehearsal, stop: "The plan could not be read." };
  const findings = await tryOut(job, plan);
  const remarks = findings.filter(({ severity }) => severity !== "error").map(describeFinding);
  return { rehearsal, trial: { faults: errorsIn(findings).map(describeFinding), remarks } };
}
