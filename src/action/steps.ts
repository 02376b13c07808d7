import { issueOfRun, runTitle } from "../engine/names.ts";
import { wakeFor } from "../engine/wake.ts";
import type { RunName } from "./job.ts";
import type { Runner } from "./runner.ts";

function runInput({ input }: Runner): RunName {
  const key = input("run");
  const issue = issueOfRun(runTitle(key));
  if (issue !== null) return { key, issue };
  throw new Error(
    "The `run` input is not one that Briefwright made. Leave it empty when you start the workflow by hand.",
  );
}

// Each step loads only its own code.
const steps: Record<string, (runner: Runner) => Promise<void>> = {
  async control(runner) {
    const wake = wakeFor(runner.event.name, runner.event.payload);
    if (wake) await (await import("./control.ts")).wakeEngine(runner, wake);
  },
  async publish(runner) {
    const wake = { kind: "issue", issue: runInput(runner).issue, judgedRun: runner.runId } as const;
    await (await import("./control.ts")).wakeEngine(runner, wake);
  },
  work: async (runner) => (await import("./work.ts")).work(runner, runInput(runner)),
  verify: async (runner) => (await import("./verify.ts")).verify(runner, runInput(runner)),
};

/** Rejects when the step has failed. */
export async function runStep(runner: Runner): Promise<void> {
  const name = runner.input("step");
  const step = Object.hasOwn(steps, name) ? steps[name] : undefined;
  if (!step) throw new Error("The `step` input must be control, work, verify or publish.");
  await step(runner);
}
