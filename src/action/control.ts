import * as core from "@actions/core";
import type { Wake } from "../engine/wake.ts";
import { handleWake } from "../github/wake.ts";
import { connect, tokenInput } from "./connect.ts";

export function wakeEngine(wake: Wake): Promise<void> {
  return handleWake(
    {
      repository: connect(),
      createModel: async (config) => (await import("../agents/create-model.ts")).createModel(config, process.env),
      usesWorkflowToken: tokenInput() === core.getInput("workflow-token"),
    },
    wake,
  );
}
