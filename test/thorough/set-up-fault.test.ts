import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { conversation } from "../support/conversation.ts";

/** Something outside the repository that a test can take away and bring back. */
function service() {
  const folder = mkdtempSync(join(tmpdir(), "service-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "up");
  const start = () => writeFileSync(path, "");
  start();
  return { check: `test -e ${path}`, start, stop: () => rmSync(path) };
}

const DONE = { "notes/T1.txt": "finished\n" };

describe("an agent that cannot go on", () => {
  it("is heard when it blames the environment, and no other agent is paid", async () => {
    const database = service();
    const talk = await conversation({
      tasks: { T1: { verify: [`grep -q finished notes/T1.txt && ${database.check}`] } },
      agent({ job }) {
        if (job !== "task") return false;
        database.stop();
        return { files: DONE, result: { status: "environment", question: "The database refuses connections." } };
      },
    });
    await talk.approved();
    expect(await talk.lastReply()).toContain("The database refuses connections.");
    expect(await talk.task("T1")).toMatchObject({ attempts: 0, tried: [] });
    expect((await talk.maintainer.file(await talk.branch("T1"), "notes/T1.txt"))?.text).toBe("finished\n");

    database.start();
    await talk.say("/brief retry");
    expect(await talk.task("T1")).toMatchObject({ status: "done", attempts: 0, costUsd: 0.1 });
    expect(talk.calls("task")).toHaveLength(1);
  });

  it.for([DONE, {}])(
    "is the last one paid when it is stuck and a check cannot start, with the files %j",
    async (files) => {
      const tool = service();
      const talk = await conversation({
        tasks: { T1: {} },
        config: { checks: { lint: `${tool.check} || no-such-linter` } },
        agent({ job }) {
          if (job !== "task") return false;
          tool.stop();
          return { files, result: { status: "stuck", summary: "The linter is gone." } };
        },
      });
      await talk.approved();
      expect(await talk.lastReply()).toMatch(/no-such-linter.*The linter is gone/s);
      expect([talk.calls("task").length, (await talk.task("T1")).attempts]).toEqual([1, 0]);
    },
  );

  it("is followed by another only if its kept work then fails, however often setup breaks in between", async () => {
    const database = service();
    const blocked = { files: { "notes/T1.txt": "started\n" }, result: { status: "environment" } };
    const talk = await conversation({
      tasks: { T1: {} },
      config: { setup: [database.check] },
      agent: ({ job, prompt }) => job === "task" && !prompt.includes("# The last attempt failed") && blocked,
    });
    await talk.approved();
    database.stop();
    await talk.say("/brief retry");
    expect(await talk.task("T1")).toMatchObject({ attempts: 0, hasUnjudgedWork: true });
    database.start();
    await talk.say("/brief retry");
    expect(await talk.task("T1")).toMatchObject({ status: "done", attempts: 1 });
    expect(talk.calls("task")).toHaveLength(2);
  });

  it("has its reason for being stuck passed to the next agent and the person", async () => {
    const talk = await conversation({
      tasks: { T1: {} },
      config: { max_attempts: 1 },
      agent: ({ job }) => job === "task" && { result: { status: "stuck", question: "The parser has no hook for it." } },
    });
    await talk.approved();
    expect(await talk.lastReply()).toContain("The parser has no hook for it.");
    await talk.say("/brief retry T1");
    expect(talk.calls("task")[1]?.prompt).toContain("The parser has no hook for it.");
  });
});

describe("setup that fails in the agent's tree", () => {
  it("starts no agent and costs no attempt", async () => {
    const database = service();
    const talk = await conversation({ tasks: { T1: {} }, config: { setup: [database.check] } });
    await talk.say("/brief plan");
    database.stop();
    expect(await talk.say("/brief approve")).toContain("test -e");
    expect([talk.calls("task").length, (await talk.task("T1")).attempts]).toEqual([0, 0]);
    database.start();
    await talk.say("/brief retry");
    expect(await talk.phase()).toBe("ready");
  });
});
