import type { Wake } from "../engine/wake.ts";
import { handleWake } from "../github/wake.ts";
import { connect, type Runner } from "./runner.ts";

export function wakeEngine(runner: Runner, wake: Wake): Promise<void> {
  return handleWake(
    {
      repository: connect(runner),
      createModel: async (config) => (await import("../agents/create-model.ts")).createModel(config, runner.env),
      usesWorkflowToken: runner.input("token") === runner.input("workflow-token"),
    },
    wake,
  );
}
