import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { conversation } from "../support/conversation.ts";
import { temporaryFolder } from "../support/repository.ts";

const config = { merge: "auto" };

/** The repository's own CI, which lasts as long as the file `hold` is there. */
function withCi() {
  const hold = join(temporaryFolder(), "hold");
  const job = 'jobs: { unit: { runs-on: x, steps: [{ run: "while [ -e $HOLD ]; do sleep 0.05; done" }] } }';
  const files = {
    ".github/workflows/ci.yml": `name: CI\non: { pull_request: { branches: ["briefwright/**"] } }\n${job}\n`,
  };
  return { hold, options: { config, files, workflows: ["ci.yml"], runnerEnv: { HOLD: hold } } };
}

const ciRunOf = ({ runs }, sha: string) => runs.find((run) => run.workflow.path.endsWith("/ci.yml") && run.sha === sha);

describe("merge: auto takes nothing for green that is not", () => {
  it("CI that awaits approval, or was cancelled", async () => {
    const { hold, options } = withCi();
    const talk = await conversation({ hosting: "action", ...options });
    await talk.approved();
    expect(await talk.statuses()).toEqual({ T1: "review", T2: "review" });
    expect(await talk.status()).toContain("If its run awaits approval, approve it");
    const runOf = async (id) => ({ ...talk.names, run_id: ciRunOf(talk.sandbox, (await talk.pull(id)).head.sha).id });

    writeFileSync(hold, "");
    await talk.api.actions.approveWorkflowRun(await runOf("T1"));
    await vi.waitUntil(() => talk.sandbox.world.checkRuns.some(({ name }) => name === "unit"), { timeout: 30_000 });
    await talk.api.actions.cancelWorkflowRun(await runOf("T1"));
    await talk.settle();
    expect(await talk.status()).toContain("did not finish. Run it again");

    rmSync(hold);
    await talk.api.actions.approveWorkflowRun(await runOf("T2"));
    await talk.settle();
    expect(await talk.statuses()).toEqual({ T1: "review", T2: "done" });
  });

  it("CI whose checks have not appeared yet", async () => {
    const { hold, options } = withCi();
    const tasks = { T1: {}, T2: { depends_on: ["T1"] } };
    const talk = await conversation({ ...options, tasks, settings: { checkDelayMs: 3_600_000 } });
    await talk.say("/brief plan");
    writeFileSync(hold, "");
    await talk.send("/brief approve");
    await expect.poll(talk.status, { timeout: 60_000 }).toContain("has not started");
    expect((await talk.pull("T1")).merged).toBe(false);
    rmSync(hold);
    await talk.settle();
    expect(await talk.phase()).toBe("ready");
  });

  it("a commit status of a private repository", async () => {
    const talk = await conversation({ hosting: "action", isPrivate: true, ...withCi().options });
    await talk.approved();
    const { sha } = (await talk.pull("T1")).head;
    const setStatus = (state) => talk.api.repos.createCommitStatus({ ...talk.names, sha, state, context: "deploy" });
    await setStatus("pending");
    await talk.api.actions.approveWorkflowRun({ ...talk.names, run_id: ciRunOf(talk.sandbox, sha).id });
    await talk.settle();
    expect((await talk.task("T1")).status).toBe("review");
    await setStatus("success");
    await talk.settle();
    expect((await talk.task("T1")).status).toBe("done");
  });
});

it("a conflict that GitHub has not worked out at the first reading is still seen in that waking", async () => {
  const talk = await conversation({
    tasks: { T1: {} },
    agent: ({ prompt }) => prompt.includes("conflict markers") && { files: { "notes/T1.txt": "theirs\nfinished\n" } },
  });
  await talk.approved();
  await talk.maintainer.commitFile("main", "notes/T1.txt", "theirs\n");
  const before = talk.sandbox.requests.length;
  await talk.sweep();
  const replies = JSON.stringify(talk.sandbox.requests.slice(before).map(({ reply }) => reply));
  expect(replies).toContain('"mergeable":"UNKNOWN"');
  expect(await talk.statuses()).toEqual({ T1: "done", F1: "done" });
});
