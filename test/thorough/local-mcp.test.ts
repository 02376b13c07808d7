import { expect, it } from "vitest";
import { localProject } from "../local/support.ts";
import { mcpClient } from "../mcp/support.ts";
import { gate } from "../support/conversation.ts";

it("takes a request to a verified branch through MCP", async () => {
  const project = await localProject({ planned: false, tasks: { T1: {} } });
  const { call } = await mcpClient(project.dir);
  const asked = await call("interview", { request: "Make the site friendlier" });
  expect(asked).toMatchObject({ phase: "interview", messages: [expect.stringContaining("1. ")] });
  const briefed = await call("interview", { feature: asked.issue, reply: "Go with your recommendations.", skip: true });
  expect(briefed.phase).toBe("briefed");

  const [patient, waiting] = [{ feature: asked.issue, wait_seconds: 170 }, { timeout: 180_000 }];
  const progress: string[] = [];
  const planned = await call("run", patient, { ...waiting, onprogress: ({ message }) => progress.push(message) });
  expect([planned.phase, project.worked(), progress[0]]).toEqual([
    "approval",
    [],
    expect.stringContaining("The agent is"),
  ]);
  expect(await call("run", { ...patient, approve: true }, waiting)).toMatchObject({ phase: "ready", exitStatus: 0 });

  const history = project.git("log", "--format=%H %s", briefed.branch);
  const commit = /^(\w+) T1:/m.exec(history)![1]!;
  project.git("switch", "--quiet", "--detach", commit);
  const plan = `.briefs/${briefed.feature}/plan.md`;
  expect(await call("verify", { plan, task: "T1", base: `${commit}~` })).toMatchObject({ verdict: "pass" });
});

it("leaves a long run going, shows it, cancels it, and stops what is left when the client goes", async () => {
  const held = gate();
  const project = await localProject({ tasks: { T1: {} }, agent: () => held.wait().then(() => false) });
  const { client, call } = await mcpClient(project.dir);
  expect(await call("run", { approve: true, wait_seconds: 0 })).toMatchObject({ running: true });
  await held.reached;
  expect((await call("status")).features).toMatchObject([
    { issue: 7, runs: [{ kind: "trial" }, { status: "running" }] },
  ]);
  expect(await call("cancel", { feature: 7 })).toMatchObject({ phase: "cancelled", exitStatus: 0 });
  expect(await call("run", { approve: true })).toMatchObject({ phase: "cancelled", exitStatus: 1 });

  await call("run", { feature: 7, command: "reopen", wait_seconds: 0 });
  await expect.poll(project.worked, { timeout: 60_000 }).toEqual(["T1", "T1"]);
  await client.close();
  await expect
    .poll(project.status, { timeout: 60_000 })
    .toMatchObject({ process: null, runs: [{ kind: "trial" }, { status: "interrupted" }, { status: "interrupted" }] });
});
