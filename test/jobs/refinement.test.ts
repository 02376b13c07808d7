// The agent here is scripted: it gives the listed results in turn.
import { expect, test } from "vitest";
import type { Agent } from "../../src/agents/agent.ts";
import { defaultConfig } from "../../src/documents/config.ts";
import { initialState, type Run } from "../../src/engine/state.ts";
import { Meter } from "../../src/jobs/job.ts";
import { workOnRefinement } from "../../src/jobs/plan.ts";
import { briefText } from "../documents/samples.ts";
import { localRepository } from "../support/repository.ts";

function refine(...results: object[]) {
  const { dir, git } = localRepository({ "README.md": "A library.\n" });
  const agent: Agent = async ({ resultSchema }) => ({
    ok: true,
    result: resultSchema.parse(results.shift()),
    costUsd: 0,
  });
  const job = {
    state: initialState(12, "Renew a loan"),
    run: { base: git("rev-parse", "HEAD"), reservedUsd: 1 } as Run,
    config: defaultConfig(),
    repo: dir,
    env: {},
    signal: new AbortController().signal,
    log: () => undefined,
  };
  return workOnRefinement({ ...job, trustedDir: dir, briefText, meter: new Meter(agent, job) });
}

const unknownCriterion = { remove_criteria: ["AC9"] };

test("a first draft that cannot be applied ends the work, and says why", async () => {
  await expect(refine(unknownCriterion)).rejects.toThrow('no criterion "AC9"');
});

test("a revision that cannot be applied does not lose the draft before it", async () => {
  const needsRevising = {
    add_criteria: ["A third renewal is refused."],
    sections: [{ section: "non_goals", text: "" }],
  };
  const work = await refine(needsRevising, unknownCriterion);
  expect(work.documents?.brief).toContain("AC3: A third renewal is refused.");
});
