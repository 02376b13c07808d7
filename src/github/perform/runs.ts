import * as z from "zod";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { WORKFLOW_FILE } from "../../engine/names.ts";
import { unless } from "../errors.ts";
import { listRuns, runNamed } from "../runs.ts";
import type { FeatureContext } from "../session.ts";

export async function dispatch(
  { repository, trusted }: FeatureContext,
  effect: EffectOf<"dispatch">,
): Promise<ResultOf<"dispatch">> {
  const earlier = effect.resumed && runNamed(await listRuns(repository, trusted.branch, effect.since), effect.run);
  if (earlier) return { runId: earlier.id };
  // Enterprise Server, whose API is under /api/v3, cannot return the run's id. The run is then found by its name.
  const isEnterpriseServer = repository.octokit.request.endpoint.DEFAULTS.baseUrl.endsWith("/api/v3");
  const reply = await repository.octokit.rest.actions.createWorkflowDispatch({
    ...repository.names,
    workflow_id: WORKFLOW_FILE,
    ref: trusted.branch,
    inputs: { run: effect.run },
    ...(isEnterpriseServer ? {} : { return_run_details: true }),
  });
  return { runId: z.object({ workflow_run_id: z.number() }).safeParse(reply.data).data?.workflow_run_id ?? null };
}

export async function cancelRun(
  { repository: { octokit, names } }: FeatureContext,
  effect: EffectOf<"cancel-run">,
): Promise<void> {
  await unless([404, 409], octokit.rest.actions.cancelWorkflowRun({ ...names, run_id: effect.runId }));
}
