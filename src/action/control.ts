import { SWEEP_FILE } from "../engine/names.ts";
import type { Wake } from "../engine/wake.ts";
import { stopSweepIfIdle } from "../github/store.ts";
import { handleWake } from "../github/wake.ts";
import { ownRunOf } from "./own-run.ts";
import { connect, type Runner } from "./runner.ts";

export async function wakeEngine(runner: Runner, wake: Wake): Promise<void> {
  const repository = connect(runner);
  try {
    await handleWake(
      {
        repository,
        createModel: async (config) => (await import("../agents/create-model.ts")).createModel(config, runner.env),
        usesWorkflowToken: runner.input("token") === runner.input("workflow-token"),
        ownRun: ownRunOf(runner),
      },
      wake,
    );
  } finally {
    // Also after a failure, which would otherwise be billed every hour for ever.
    if (runner.env.GITHUB_WORKFLOW_REF?.includes(`/${SWEEP_FILE}@`)) await stopSweepIfIdle(repository);
  }
}
