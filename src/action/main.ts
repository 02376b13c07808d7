import * as core from "@actions/core";
import { context } from "@actions/github";
import * as z from "zod";
import { issueOfRun, runTitle } from "../engine/names.ts";
import { wakeFor } from "../engine/wake.ts";

const stepSchema = z.enum(["control", "work", "verify", "publish"], {
  error: "The `step` input must be control, work, verify or publish.",
});

function runInput(): { key: string; issue: number } {
  const key = core.getInput("run", { required: true });
  const issue = issueOfRun(runTitle(key));
  if (issue === null)
    throw new Error(
      "The `run` input is not one that Briefwright made. Leave it empty when you start the workflow by hand.",
    );
  return { key, issue };
}

// Each step loads only its own code, so that an event with nothing to do ends quickly.
const steps: Record<z.infer<typeof stepSchema>, () => Promise<void>> = {
  async control() {
    const wake = wakeFor(context.eventName, context.payload);
    if (wake) await (await import("./control.ts")).wakeEngine(wake);
    else core.info("This event does not concern Briefwright.");
  },
  publish: async () =>
    (await import("./control.ts")).wakeEngine({ kind: "issue", issue: runInput().issue, judgedRun: context.runId }),
  work: async () => (await import("./work.ts")).work(runInput()),
  verify: async () => (await import("./verify.ts")).verify(runInput()),
};

try {
  const step = stepSchema.safeParse(core.getInput("step"));
  if (!step.success) throw new Error(step.error.issues[0]?.message);
  await steps[step.data]();
} catch (error) {
  core.setFailed(error instanceof Error ? error.message : String(error));
}
