import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import action from "../../action.yml?raw";
import { jobWouldRun } from "../../src/sandbox/runner/workflow.ts";
import sweep from "../../templates/sweep.yml?raw";
import template from "../../templates/workflow.yml?raw";
import { repo, sandboxWithClients, statusOf, WORKFLOW } from "./clients.ts";

/** JSON is YAML. */
function workflow(on, jobs, more = {}) {
  const entries = Object.entries<object>(jobs).map(([name, job]) => [name, { "runs-on": "ubuntu-latest", ...job }]);
  return JSON.stringify({ name: "Test", on, jobs: Object.fromEntries(entries), ...more }, null, 1);
}

const shell = (...commands: string[]) => ({ steps: commands.map((run) => ({ run })) });
const outcomes = (run) => Object.fromEntries(run.jobs.map(({ name, conclusion }) => [name, conclusion]));
const logOf = (run) => run.jobs.flatMap(({ steps }) => steps.map(({ log }) => log)).join("\n");
const dispatch = (user, more = {}) =>
  user.actions.createWorkflowDispatch({ ...repo, workflow_id: "briefwright.yml", ref: "main", ...more });

/** A scripted stand-in for the built Action: it reports what it was given, and leaves a result. */
const STAND_IN = `const fs = require("fs"), { INPUT_STEP: step, ...env } = process.env;
  console.log(step, env.INPUT_RUN, env.INPUT_TOKEN, env.ANTHROPIC_API_KEY || "no-key", fs.existsSync("src/x") ? "full" : "sparse");
  if (step === "verify") console.log(fs.readFileSync(env.RUNNER_TEMP + "/briefwright-work/result.json", "utf8"));
  fs.writeFileSync(env.RUNNER_TEMP + "/result.json", "from " + step);
  fs.writeFileSync(env.GITHUB_OUTPUT, "verify=true\\nresult<<END\\n" + env.RUNNER_TEMP + "/result.json\\nEND\\n");`;
const INSTALLED = {
  [WORKFLOW]: template,
  ".github/workflows/briefwright-sweep.yml": sweep,
  ".github/briefwright/action.yml": action,
  ".github/briefwright/dist/action/main.js": STAND_IN,
  "src/x": "",
};

/** Holds a job, whose token `lend` gives to the test, until the test lets it go or the run is cancelled. */
const LENDING = `exec node -e 'fetch(process.env.GITHUB_API_URL + "/lend", { method: "POST", body: JSON.stringify("\${{ github.token }}") })'`;
function lend(sandbox) {
  return new Promise<{ token: string; release: () => void }>((resolve, reject) => {
    void sandbox.idle().then(() => reject(new Error(`No job lent its token: ${sandbox.runs.map(logOf)}`)));
    const undo = sandbox.intercept(({ path, body }) => {
      if (path !== "/lend") return undefined;
      undo();
      return new Promise((release) => resolve({ token: body, release: () => release(undefined) }));
    });
  });
}

describe("the runner", () => {
  test("runs the workflow template job by job", async () => {
    const { sandbox, user } = await sandboxWithClients({ files: INSTALLED, secrets: { ANTHROPIC_API_KEY: "made-up" } });
    const { data } = await dispatch(user, { inputs: { run: "7-a" }, return_run_details: true });
    await sandbox.idle();
    const [run] = sandbox.runs;
    expect(outcomes(run)).toEqual({ control: "skipped", work: "success", verify: "success", publish: "success" });
    expect(logOf(run).match(/^(work|verify|publish|from) .*/gm)).toEqual([
      "work 7-a *** *** full",
      "verify 7-a *** no-key full",
      "from work",
      "publish 7-a *** no-key sparse",
    ]);
    expect(run?.jobs[1]?.permissions).toEqual({ actions: "read", contents: "read", metadata: "read" });

    const which = { ...repo, run_id: data.workflow_run_id };
    expect((await user.actions.getWorkflowRun(which)).data).toMatchObject({
      display_title: "Briefwright 7-a",
      conclusion: "success",
    });
    expect((await user.actions.listJobsForWorkflowRun(which)).data.total_count).toBe(4);
    const count = async (query) =>
      (await user.actions.listWorkflowRuns({ ...repo, workflow_id: "briefwright.yml", ...query })).data.total_count;
    expect([
      await count({ created: `>=${run?.createdAt}` }),
      await count({ created: ">2999-01-01" }),
      await count({ event: "push" }),
    ]).toEqual([1, 0, 0]);
    const { artifacts } = (await user.actions.listWorkflowRunArtifacts({ ...which, name: "briefwright-verify" })).data;
    const zip = await user.actions.downloadArtifact({
      ...repo,
      artifact_id: artifacts[0]?.id ?? 0,
      archive_format: "zip",
    });
    expect(strFromU8(unzipSync(new Uint8Array(zip.data as ArrayBuffer))["result.json"] as Uint8Array)).toBe(
      "from verify",
    );

    sandbox.failJob("work");
    await dispatch(user, { inputs: { run: "7-b" } });
    await sandbox.idle();
    expect(outcomes(sandbox.runs[1])).toMatchObject({ work: "failure", verify: "skipped", publish: "success" });
    for (const bad of [{ inputs: { other: "x" } }, { inputs: { run: "x".repeat(65_536) } }, { ref: run?.sha }]) {
      expect(await statusOf(dispatch(user, bad))).toBe(422);
    }
    expect(await statusOf(dispatch(user, { workflow_id: "absent.yml" }))).toBe(404);
  });

  test("starts the template for the events it names, with an app token when one is set up", async () => {
    const { sandbox, user, commit } = await sandboxWithClients({ files: INSTALLED });
    await user.issues.create({ ...repo, title: "Opening starts nothing" });
    await user.issues.createComment({ ...repo, issue_number: 1, body: "Just talk" });
    await commit("briefwright/state", { b: "b" });
    await commit("briefwright/1-x", { b: "b" }, { message: "Quiet [skip ci]" });
    await commit("briefwright/1-x", { b: "c" });
    sandbox.vars.BRIEFWRIGHT_APP_ID = String(sandbox.app.id);
    sandbox.secrets.BRIEFWRIGHT_APP_KEY = sandbox.app.privateKey;
    sandbox.fireSchedule();
    await sandbox.idle();
    const { workflow_runs } = (await user.actions.listWorkflowRunsForRepo(repo)).data;
    expect(workflow_runs.map(({ event, conclusion }) => `${event} ${conclusion}`)).toEqual([
      "schedule success",
      "push success",
      "issue_comment skipped",
    ]);
    expect(logOf(sandbox.runs[2])).toContain("Created an installation token");
    const asked = (body: string) =>
      jobWouldRun(template, "control", { event: "issue_comment", payload: { comment: { body } } });
    expect([asked("/Brief"), asked("talk")]).toEqual([true, false]);
  });

  test("holds a GITHUB_TOKEN to its permissions and limits", async () => {
    const permissions = { actions: "write", checks: "write", contents: "write", "pull-requests": "write" };
    const files = {
      [WORKFLOW]: workflow(["workflow_dispatch"], {
        lend: { permissions, if: "github.event.sender.type == 'User'", ...shell(LENDING) },
      }),
      ".github/workflows/ci.yml": workflow(
        { push: null, pull_request: null, check_run: null },
        { test: shell("exit 1") },
      ),
      ".github/workflows/unlisted.yml": workflow("push", { test: shell("true") }),
    };
    const { sandbox, user, client, commit, openPull, events } = await sandboxWithClients({
      files,
      workflows: ["ci.yml"],
      settings: { actionsMayOpenPulls: false },
    });
    await dispatch(user);
    const { token, release } = await lend(sandbox);
    const by = client(token);
    expect((await by.repos.get(repo)).headers["x-ratelimit-limit"]).toBe("1000");
    expect(await statusOf(by.issues.create({ ...repo, title: "No" }))).toBe(403);
    const head_sha = await commit("work", { b: "b" }, { by });
    await expect(openPull("work", {}, by)).rejects.toThrow("not permitted to create");
    sandbox.settings.actionsMayOpenPulls = true;
    await openPull("work", {}, by);
    sandbox.pressCheckButton(
      Number((await by.checks.create({ ...repo, name: "proof", head_sha, conclusion: "failure" })).data.id),
      "maintainer",
    );
    await dispatch(by);
    release();
    await sandbox.idle();
    expect(await statusOf(by.repos.get(repo))).toBe(401);
    expect(events()).not.toContain("check_run.rerequested");
    const runs = () => sandbox.runs.map(({ event, conclusion }) => `${event} ${conclusion}`);
    expect(runs()).toEqual(["workflow_dispatch success", "pull_request action_required", "workflow_dispatch skipped"]);

    await commit("work", { b: "by a person" });
    await sandbox.idle();
    expect(runs().slice(3)).toEqual(["push failure", "pull_request failure"]);
    expect((await user.checks.listForRef({ ...repo, ref: "work" })).data.check_runs).toMatchObject([
      { name: "test", conclusion: "failure" },
    ]);
  });

  test("a newcomer cancels the pending run, and cancelling spares always()", async () => {
    const jobs = {
      hold: shell(`[ $GITHUB_RUN_NUMBER != 1 ] || ${LENDING}`, "echo went on"),
      after: { needs: "hold", if: "always()", ...shell("true") },
    };
    const { sandbox, user } = await sandboxWithClients({
      files: { [WORKFLOW]: workflow(["workflow_dispatch"], jobs, { concurrency: "one" }) },
    });
    await dispatch(user);
    const { release } = await lend(sandbox);
    await dispatch(user);
    await dispatch(user);
    expect(sandbox.runs.map(({ status }) => status)).toEqual(["in_progress", "completed", "pending"]);
    const cancel = () => statusOf(user.actions.cancelWorkflowRun({ ...repo, run_id: sandbox.runs[0]?.id ?? 0 }));
    expect(await cancel()).toBe(202);
    release();
    await sandbox.idle();
    expect(sandbox.runs.map(({ conclusion }) => conclusion)).toEqual(["cancelled", "cancelled", "success"]);
    expect(outcomes(sandbox.runs[0])).toEqual({ hold: "cancelled", after: "success" });
    expect(logOf(sandbox.runs[0])).not.toContain("went on");
    expect(await cancel()).toBe(409);
  });

  test("a block that holds an expression keeps its quotes and loses its indentation", async () => {
    const yaml = `on: workflow_dispatch
jobs:
  only:
    runs-on: ubuntu-latest
    steps:
      - run: |
          cat <<'END'
          'a' 'b' {c} \${{ github.ref_name }}
          END
`;
    const { sandbox, user } = await sandboxWithClients({ files: { [WORKFLOW]: yaml } });
    await dispatch(user);
    await sandbox.idle();
    expect(logOf(sandbox.runs[0])).toBe("'a' 'b' {c} main\n");
  });

  test("a step that ignores SIGINT and SIGTERM is killed", async () => {
    const stubborn = `trap 'echo INT' INT; trap 'echo TERM' TERM; (${LENDING}) || true; while true; do sleep 9 || true; done`;
    const files = { [WORKFLOW]: workflow(["workflow_dispatch"], { only: shell(stubborn) }) };
    const { sandbox, user } = await sandboxWithClients({ files, settings: { cancelGraceMs: 100 } });
    await dispatch(user);
    const { release } = await lend(sandbox);
    await user.actions.cancelWorkflowRun({ ...repo, run_id: sandbox.runs[0]?.id ?? 0 });
    release();
    await sandbox.idle();
    expect(outcomes(sandbox.runs[0])).toEqual({ only: "cancelled" });
  });

  test("steps share only what they pass on, and secrets stay hidden", async () => {
    const upload = { uses: "actions/upload-artifact@v6", with: { name: "twice", path: "a.txt" } };
    const steps = [
      { uses: "actions/checkout@v6" },
      {
        id: "first",
        run: 'git fetch -q origin; echo "PASSED=on" >> $GITHUB_ENV; printf "plain=1\\nsecret=$KEY" >> $GITHUB_OUTPUT',
        env: { KEY: "${{ secrets.KEY }}" },
      },
      { run: 'echo "[$PASSED $GIVEN $KEY$VITEST $(git branch --show-current) $(ls -A $HOME)] ${{ secrets.KEY }}"' },
      upload,
      upload,
      { run: "echo unreached" },
      { if: "failure()", uses: "actions/stale@v9" },
    ];
    const outputs = { plain: "${{ steps.first.outputs.plain }}", secret: "${{ steps.first.outputs.secret }}" };
    const files = { "a.txt": "a", [WORKFLOW]: workflow(["workflow_dispatch"], { only: { steps, outputs } }) };
    const { sandbox, user, commit } = await sandboxWithClients({
      files,
      secrets: { KEY: "made-up" },
      runnerEnv: { GIVEN: "given" },
    });
    await dispatch(user);
    await sandbox.idle();
    const job = sandbox.runs[0]?.jobs[0];
    expect(job?.steps.slice(2).map(({ conclusion, log }) => `${conclusion}: ${log}`)).toEqual([
      "success: [on given  main ] ***\n",
      expect.stringContaining("success"),
      expect.stringContaining("failure: Conflict"),
      "skipped: ",
      expect.stringContaining("failure: The sandbox cannot run actions/stale@v9"),
    ]);
    expect(job?.outputs).toEqual({ plain: "1" });

    await commit("main", { [WORKFLOW]: workflow("push", { only: { needs: "absent", ...shell("true") } }) });
    expect(sandbox.runs[1]).toMatchObject({
      conclusion: "startup_failure",
      error: expect.stringContaining("Invalid workflow file"),
    });
  });
});
