import { describe, expect, it, onTestFinished } from "vitest";
import { play, prepare, readEnding } from "../../src/sandbox/demo/play.ts";
import { scenarios } from "../../src/sandbox/demo/scenarios.ts";
import { actionInProcess } from "../support/action-in-process.ts";
import { briefwright } from "../support/cli.ts";
import { trafficProblems } from "../support/openapi.ts";

// The scenario "hard-coded" is played in walk-through.test.ts.

/** The story takes ten: a plan, its critic, four for three tasks, a review of each, and one of the feature. */
const AGENT_RUNS = { checkpoint: 10, gap: 11, review: 12, colleague: 15, conflict: 12, refine: 14, budget: 10 };

describe("briefwright demo", () => {
  it("tells the story, and says what is scripted", async () => {
    const { exitCode, stdout } = await briefwright(["demo"]);
    expect(stdout).toMatch(
      /are scripted: no model is called.*A few questions.*The plan is ready.*Attempt 1:.*Phase: done/s,
    );
    expect(exitCode).toBe(0);
  });

  it.for(Object.entries(AGENT_RUNS))("plays %s through to done", async ([name, agent_runs]) => {
    const { exitCode, json } = await briefwright(["demo", "--scenario", name, "--json"]);
    expect(json()).toMatchObject({ phase: "done", agent_runs });
    expect(json().pull_requests.every(({ merged }) => merged)).toBe(true);
    expect(exitCode).toBe(0);
  });
});

it.for(Object.entries(AGENT_RUNS))(
  "the %s scenario ends the same with the Action alone",
  async ([name, agent_runs]) => {
    const demo = await prepare(scenarios[name]!, "action", { runAction: actionInProcess });
    onTestFinished(demo.close);
    expect(await readEnding(demo, await play(demo, scenarios[name]!))).toMatchObject({
      phase: "done",
      agent_runs,
    });
    expect(trafficProblems(demo.hosted.sandbox)).toEqual([]);
  },
);
