import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ALL_GREEN, conclusions, conversation } from "../support/conversation.ts";
import { temporaryFolder } from "../support/repository.ts";

const CONFIG = ".github/briefwright.yml";
const ONE_TEST = 'import { test } from "node:test";\ntest("loads", () => {});\n';

describe("/brief check", () => {
  it("reports each command on an issue with no feature, and pays for nothing", async () => {
    const talk = await conversation({
      hosting: "action",
      files: { "test/site.test.js": ONE_TEST },
      config: { setup: ["mkdir empty"], checks: { tests: "npm test", "more tests": "cd empty && node --test" } },
    });
    const report = await talk.say("/brief check");
    expect(report).toMatch(/\| tests \| `npm test` \| ✅ passed \| [\d.]+ s \| 1 \|/);
    expect(report).toMatch(/\| more tests \| .* checks nothing .*\.github\/briefwright\.yml/s);
    expect(await talk.state()).toMatchObject({ phase: "idle", spentUsd: 0, runs: [] });
    expect(await talk.say("/brief status all")).toContain("0 open features");
  });
});

describe("a fault of the set-up", () => {
  it("stops planning before the planner is paid, and blocks approval, until it is mended", async () => {
    const talk = await conversation({ config: { checks: { lint: "no-such-linter ." } } });
    const setLint = (command) =>
      talk.maintainer.commitFile("main", CONFIG, talk.configText.replace("no-such-linter .", command));
    expect(await talk.say("/brief plan")).toMatch(/set-up does not work.*no-such-linter.*\.github\/briefwright\.yml/s);
    expect([talk.calls("plan"), (await talk.state()).spentUsd]).toEqual([[], 0]);

    // The feature's branch was made before this file, and has to get it.
    await talk.maintainer.commitFile("main", "lint.sh", "test -f README.md\n");
    await setLint("bash lint.sh");
    expect(await talk.say("/brief check")).toMatch(/Every check passes.*The plan is ready/s);
    expect(talk.calls("plan")[0]?.prompt).toContain("the lint check: `bash lint.sh`");

    await setLint("another-linter .");
    await talk.say("/brief check");
    await talk.say("/brief retry");
    expect(await talk.say("/brief approve")).toContain("failed its last rehearsal");
    expect(talk.calls("task")).toEqual([]);
  });

  it("uses no attempt, and the kept work is judged with no new agent", async () => {
    const tools = temporaryFolder();
    const install = () => writeFileSync(join(tools, "linter"), "#!/bin/sh\ntest -f README.md\n", { mode: 0o755 });
    install();
    const talk = await conversation({
      tasks: { T1: {}, T2: { depends_on: ["T1"] } },
      config: { checks: { lint: join(tools, "linter") } },
    });
    await talk.say("/brief plan");
    rmSync(join(tools, "linter"));
    expect(await talk.say("/brief approve")).toMatch(/because of the repository's set-up.*The work is kept/s);
    expect([(await talk.task("T1")).attempts, talk.calls("task").length]).toEqual([0, 1]);

    await talk.say("/brief retry");
    install();
    await talk.say("/brief retry");
    expect(conclusions(await talk.checks("T1"))).toEqual(ALL_GREEN);
    expect([(await talk.task("T1")).status, talk.calls("task").length]).toEqual(["review", 1]);
  });

  it("that only the verify job has is not the agent's either", async () => {
    const flag = join(temporaryFolder(), "mended");
    const talk = await conversation({
      config: { setup: [`test -d ${flag} || test "$GITHUB_JOB" != verify`], command_env: ["GITHUB_JOB"] },
    });
    await talk.say("/brief plan");
    expect(await talk.say("/brief approve")).toContain("because of the repository's set-up");
    mkdirSync(flag);
    await talk.say("/brief retry");
    expect(await talk.state()).toMatchObject({ tasks: [0, 1].map(() => ({ status: "review", attempts: 0 })) });
    expect(talk.calls("task")).toHaveLength(2);
  });
});

it("a feature with a change that skipped the guard is ready only once a person accepts that", async () => {
  const talk = await conversation({
    config: { max_attempts: 1 },
    agent: ({ task }) => task === "T1" && { files: { "notes/T1.txt": "finished\n", "stray.txt": "x\n" } },
  });
  await talk.approved();
  const { node_id } = await talk.pull("T1");
  await talk.maintainer.octokit.graphql(
    `mutation { markPullRequestReadyForReview(input: { pullRequestId: "${node_id}" }) { clientMutationId } }`,
  );
  await talk.merge("T1", "T2");
  expect([await talk.phase(), (await talk.checks()).guard?.conclusion]).toEqual(["verifying", "failure"]);
  expect(await talk.lastReply()).toContain("had not passed the guard");
  expect(await talk.say("/brief merge")).toContain("Only a verified feature");
  await talk.say("/brief answer G1 yes");
  expect([await talk.phase(), conclusions(await talk.checks())]).toEqual(["ready", ALL_GREEN]);
  expect((await talk.checks()).guard?.output.title).toContain("accepted by maintainer");
});
