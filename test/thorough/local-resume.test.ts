import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { BRANCH, localProject, WRONG } from "../local/support.ts";
import { CLEAR_REQUEST, gate } from "../support/conversation.ts";

const CHAIN = { T1: {}, T2: { depends_on: ["T1"] } };

function processesWith(text: string) {
  return readdirSync("/proc").filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(text);
    } catch {
      return false;
    }
  });
}

describe("a local run that is stopped", () => {
  it.each(["SIGINT", "SIGKILL"])("by %s goes on with its finished tasks and its counters", async (signal) => {
    const held = gate();
    let calls = 0;
    const project = await localProject({
      tasks: CHAIN,
      agent: ({ task }) =>
        task === "T2" && (++calls === 1 ? WRONG(task) : calls === 2 && held.wait().then(() => false)),
    });
    const first = project.start(["run", "--yes"]);
    await held.reached;
    expect(await project.status()).toMatchObject({
      tasks: [{ status: "done" }, { attempts: 1 }],
      lastFailure: { of: "T2" },
    });
    expect((await project.cli(["run"])).stderr).toMatch(/Process \d+ is working on feature 7/);
    first.signal(signal);
    const stopped = await first.ended;
    if (signal === "SIGINT")
      expect(stopped).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("Next: `briefwright run 7`") });
    expect(await project.status()).toMatchObject({
      process: null,
      runs: [{ kind: "trial" }, { status: "passed" }, { status: "interrupted" }],
    });

    const { exitCode, json } = await project.cli(["run", "--json"]);
    // What a stopped agent spent is unknown, so its whole reservation of $5 counts.
    expect([exitCode, json()]).toMatchObject([
      0,
      { phase: "ready", spentUsd: 5.2, tasks: [{ attempts: 1 }, { attempts: 2 }] },
    ]);
    expect(project.worked()).toEqual(["T1", "T2", "T2", "T2"]);
    expect(project.taskCommits()).toEqual(["T1: Part T1", "T2: Part T2"]);
    expect(processesWith(project.agent.command.at(-1)!)).toEqual([]);
  });

  it("while verifying does not pay for the work again", async () => {
    const project = await localProject({ tasks: { T1: {} } });
    const first = project.start(["run", "--yes"]);
    await expect.poll(() => first.printed.stderr, { timeout: 100_000, interval: 5 }).toContain("T1: verifying");
    first.signal("SIGKILL");
    await first.ended;
    expect((await project.cli(["run", "--json"])).json()).toMatchObject({ phase: "ready", spentUsd: 0.1 });
    expect([project.worked(), project.taskCommits()]).toEqual([["T1"], ["T1: Part T1"]]);
  });

  it("while planning plans again, and calls it no problem", async () => {
    const held = gate();
    let calls = 0;
    const project = await localProject({ planned: false, agent: () => ++calls === 1 && held.wait().then(() => false) });
    await project.cli(["interview", `Greet visitors\n\n${CLEAR_REQUEST}`]);
    const first = project.start(["plan"]);
    await held.reached;
    first.signal("SIGINT");
    expect((await first.ended).stdout).toBe("Next: `briefwright plan 1` goes on from here.\n");
    const { exitCode, stdout } = await project.cli(["plan"]);
    expect([exitCode, stdout]).toEqual([0, expect.stringMatching(/^The plan is ready, with 2 tasks/)]);
  });

  it.each(["SIGINT", "SIGKILL"])(
    "by %s again and again still ends with one commit for each task",
    async (signal) => {
      const project = await localProject({
        tasks: { ...CHAIN, T3: {} },
        config: { budget: { feature_usd: 900, daily_usd: 900 } },
      });
      // Each start gets a few more writes of the state done, so the stops fall all over the engine's work.
      const writes = () =>
        Math.max(0, ...readdirSync(`${project.dir}/.git/briefwright/state`).map(Number).filter(Boolean));
      await project.cli(["run"]);
      let starts = 0;
      for (let isOver = false; !isOver; starts++) {
        const [before, attempt] = [writes(), project.start(["run", "7", "--yes"])];
        const watch = setInterval(() => writes() >= before + 4 && (clearInterval(watch), attempt.signal(signal)), 3);
        const { exitCode, stderr } = await attempt.ended.finally(() => clearInterval(watch));
        expect(exitCode, stderr).not.toBe(2);
        isOver = exitCode === 0 || writes() > 90;
      }
      expect(starts).toBeGreaterThan(1);
      expect((await project.cli(["run", "7", "--json"])).json().phase).toBe("ready");
      expect(project.taskCommits().sort()).toEqual(["T1: Part T1", "T2: Part T2", "T3: Part T3"]);
      expect(project.git("branch", "--format=%(refname:short)")).toBe(`${BRANCH}\nmain`);
    },
    600_000,
  );
});
