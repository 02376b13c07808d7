import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { issueToken } from "../../src/sandbox/auth.ts";
import { ACTIONS_BOT } from "../../src/sandbox/world.ts";
import { temporaryFolder } from "../support/repository.ts";
import { repo, sandboxWithClients, statusOf, WORKFLOW } from "./clients.ts";

const job = (run: string) => `jobs: { unit: { runs-on: x, steps: [{ run: "${run}" }] } }`;
const files = {
  ".github/workflows/ci.yml": `name: CI\non: pull_request\n${job("while [ -e $HOLD ]; do sleep 0.02; done")}`,
  [WORKFLOW]: `on: { workflow_run: { workflows: [CI], types: [completed], branches: ["ours/**"] } }\n${job("true")}`,
};

async function checksOf(client, sha: string) {
  const { repository } = await client.graphql(`{ repository(owner: "sandbox", name: "project") { object(oid: "${sha}") {
    ... on Commit { checkSuites(first: 9) { nodes { conclusion } } statusCheckRollup { contexts(first: 9) { nodes {
      ... on CheckRun { status } ... on StatusContext { state } } } } } } } }`);
  const { checkSuites, statusCheckRollup } = repository.object;
  return { suites: checkSuites.nodes, rollup: statusCheckRollup?.contexts.nodes ?? [] };
}

describe("the repository's own CI", () => {
  test("waits for approval and then appears late, and its end starts a workflow that names its branch", async () => {
    const HOLD = join(temporaryFolder(), "hold");
    const { sandbox, user, client, commit, openPull } = await sandboxWithClients({
      files,
      workflows: ["ci.yml"],
      runnerEnv: { HOLD },
    });
    const permissions = { metadata: "read", pull_requests: "write" } as const;
    const byJob = client(
      issueToken(sandbox.world, { kind: "job", account: ACTIONS_BOT, permissions, expiresAt: Infinity }),
    );
    const sha = await commit("ours/1", { b: "b" });
    await openPull("ours/1", {}, byJob);
    expect(await checksOf(user, sha)).toEqual({ suites: [{ conclusion: "ACTION_REQUIRED" }], rollup: [] });

    writeFileSync(HOLD, "");
    await user.actions.approveWorkflowRun({ ...repo, run_id: sandbox.runs[0]!.id });
    await vi.waitUntil(() => sandbox.world.checkRuns.length > 0);
    sandbox.settings.checkDelayMs = 3_600_000;
    expect((await checksOf(user, sha)).rollup).toEqual([]);
    sandbox.settings.checkDelayMs = 0;
    expect((await checksOf(user, sha)).rollup).toEqual([{ status: "IN_PROGRESS" }]);
    rmSync(HOLD);

    await commit("theirs", { c: "c" });
    await openPull("theirs");
    await sandbox.idle();
    expect(sandbox.runs.map(({ event }) => event).sort()).toEqual(["pull_request", "pull_request", "workflow_run"]);
  });

  test("a private repository hides statuses from a token without the permission", async () => {
    const { sandbox, user, bot, commit } = await sandboxWithClients({ isPrivate: true });
    const sha = await commit("work", { b: "b" });
    await user.repos.createCommitStatus({ ...repo, sha, state: "failure" });
    expect(sandbox.deliveries.at(-1)).toMatchObject({ event: "status", payload: { branches: [{ name: "work" }] } });
    expect((await checksOf(await bot({ contents: "read", checks: "read" }), sha)).rollup).toEqual([]);
    expect((await checksOf(await bot(), sha)).rollup).toEqual([{ state: "FAILURE" }]);
  });

  test("a workflow that is switched off does not run", async () => {
    const timed = `on: { schedule: [{ cron: "0 * * * *" }], workflow_dispatch: null }\n${job("true")}`;
    const { sandbox, user } = await sandboxWithClients({ files: { [WORKFLOW]: timed } });
    const which = { ...repo, workflow_id: "briefwright.yml" };
    await user.actions.disableWorkflow(which);
    sandbox.fireSchedule();
    expect(await statusOf(user.actions.createWorkflowDispatch({ ...which, ref: "main" }))).toBe(422);
    expect([(await user.actions.getWorkflow(which)).data.state, sandbox.runs.length]).toEqual(["disabled_manually", 0]);
    await user.actions.enableWorkflow(which);
    sandbox.fireSchedule();
    expect(sandbox.runs).toHaveLength(1);
  });
});
