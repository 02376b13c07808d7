import { join } from "node:path";
import { SKIP_VARIABLE, takeSkipped } from "../../system/tools/guards.ts";
import { prepareTools } from "../../system/tools/tools.ts";
import type { StepResult } from "../records.ts";
import type { JobScope } from "./scope.ts";
import { runStepProcess, type StepProcess } from "./step-process.ts";

const prepared = new WeakSet<JobScope>();

/** From a job's first shell step on, what is installed goes to a folder of the job's, and later steps find it there. */
async function keepInstallsPrivate(scope: JobScope, commands: string): Promise<void> {
  if (prepared.has(scope)) return;
  prepared.add(scope);
  const { dir, workspace, environment: env } = scope;
  const needs = { copy: workspace, original: workspace, paths: [], commands, env, machine: "person" as const };
  const { variables } = await prepareTools(join(dir, "tools"), needs);
  // The job's HOME is its own already.
  Object.assign(env, variables, { HOME: env.HOME });
}

/** Runs a `run:` step, without the calls that would change the machine. `jobScript` is the text of all of its job's. */
export async function runShellStep(scope: JobScope, step: StepProcess, jobScript: string): Promise<StepResult> {
  await keepInstallsPrivate(scope, jobScript);
  const skipped = join(scope.dir, "skipped");
  const result = await runStepProcess(scope, { ...step, env: { ...step.env, [SKIP_VARIABLE]: skipped } });
  return { ...result, log: (result.log ?? "") + takeSkipped(skipped) };
}
