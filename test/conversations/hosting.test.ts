import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ALL_GREEN, conclusions, conversation, gate } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";

const ONE_TASK = { T1: {} };

describe("a small change", () => {
  it("goes from the label to one pull request, with no question and one approval", async () => {
    const picture = Buffer.from([0x89, 0, 0xff, 0xfe]);
    const talk = await conversation({
      hosting: "action",
      defaultBranch: "release/2.x",
      files: { "notes/old.txt": "old\n", "notes/run.sh": "#!/bin/sh\n" },
      tasks: { T1: { files: ["notes/**"] } },
      agent({ job, cwd }) {
        if (job !== "task") return false;
        chmodSync(join(cwd, "notes/run.sh"), 0o755);
        symlinkSync("T1.txt", join(cwd, "notes/link"));
        return {
          files: { "notes/T1.txt": "finished\n", "notes/old.txt": null, "notes/图 1.png": picture, "notes/.empty": "" },
        };
      },
    });
    const issue = await talk.open("挨拶を表示する");
    await talk.maintainer.label(issue.issue, "brief:plan");
    expect(await issue.replies()).toEqual([expect.stringContaining("The plan is ready")]);
    expect(await issue.status()).toMatch(
      /Waiting for approval.*\/brief approve.*at most \$25\.00.*\| Task \|.*```mermaid/s,
    );
    expect(await issue.pull()).toMatchObject({
      draft: true,
      base: { ref: "release/2.x" },
      head: { ref: "briefwright/2-issue" },
    });
    expect((await issue.document("brief")).split("\n").length).toBeLessThan(50);

    await issue.say("/brief approve");
    expect(await talk.maintainer.pulls()).toMatchObject([{ draft: false, merged_at: null }]);
    expect((await issue.pull()).body).toContain("the repository's own CI waits");
    expect(conclusions(await issue.checks())).toEqual(ALL_GREEN);

    const { data } = await talk.api.git.getTree({
      ...talk.names,
      tree_sha: (await issue.pull()).head.sha,
      recursive: "1",
    });
    const notes = data.tree.filter(({ path }) => path.startsWith("notes/"));
    expect(Object.fromEntries(notes.map(({ path, mode }) => [path, mode]))).toEqual({
      "notes/.empty": "100644",
      "notes/T1.txt": "100644",
      "notes/link": "120000",
      "notes/run.sh": "100755",
      "notes/图 1.png": "100644",
    });
    const blob = await talk.api.git.getBlob({ ...talk.names, file_sha: notes.at(-1)!.sha });
    expect(Buffer.from(blob.data.content, "base64")).toEqual(picture);

    await talk.maintainer.merge((await issue.pull()).number);
    expect(await issue.phase()).toBe("done");
    expect(trafficProblems(talk.sandbox)).toEqual([]);
  });
});

describe("tokens", () => {
  it.for(["action", "app-token"] as const)(
    "merges proven tasks by itself, and never the feature (%s)",
    async (hosting) => {
      const talk = await conversation({
        hosting,
        config: { merge: "auto" },
        tasks: { T1: {}, T2: { depends_on: ["T1"] } },
      });
      await talk.approved();
      expect(await talk.phase()).toBe("ready");
      const pulls = await talk.maintainer.pulls();
      const bot = hosting === "action" ? "github-actions[bot]" : "briefwright[bot]";
      expect(pulls.map(({ user, merged_at }) => [user?.login, merged_at !== null])).toEqual([
        [bot, false],
        [bot, true],
        [bot, true],
      ]);
      expect(pulls[1]?.body?.includes("CI waits")).toBe(hosting === "action");
      expect(trafficProblems(talk.sandbox)).toEqual([]);
    },
  );

  it("names the setting when Actions may not open pull requests, and loses no paid work", async () => {
    const talk = await conversation({ hosting: "action", settings: { actionsMayOpenPulls: false } });
    expect(await talk.say("/brief plan")).toContain("Allow GitHub Actions to create and approve pull requests");
    talk.sandbox.settings.actionsMayOpenPulls = true;
    await talk.say("/brief retry");
    expect(await talk.pull()).toMatchObject({ draft: true });
    expect(await talk.state()).toMatchObject({ phase: "approval", problem: null });
    expect(talk.calls("plan")).toHaveLength(1);
  });

  it("publishes work that outlasted its token and its publish job", async () => {
    const hold = gate();
    const talk = await conversation({
      vars: {},
      tasks: ONE_TASK,
      agent: ({ job }) => job === "task" && hold.wait().then(() => false),
    });
    await talk.say("/brief plan");
    await talk.send("/brief approve");
    await hold.reached;
    talk.sandbox.failJob("publish");
    let expiries = 1;
    talk.sandbox.intercept((traffic) =>
      traffic.kind === "request" && traffic.token === "installation" && expiries-- > 0
        ? { status: 401, message: "Bad credentials" }
        : undefined,
    );
    hold.open();
    await talk.settle();
    expect(await talk.phase()).toBe("ready");
    expect(talk.calls("task")).toHaveLength(1);
    expect(talk.sandbox.requests.filter(({ route }) => route?.endsWith("/access_tokens"))).toHaveLength(2);
  });

  it("names an expired model key, and uses up no attempt", async () => {
    let isKeyGood = false;
    const error = { cause: "credentials", message: "ANTHROPIC_API_KEY was rejected." };
    const talk = await conversation({
      tasks: ONE_TASK,
      agent: ({ job }) => job === "task" && !isKeyGood && { result: { cost_usd: 0, error } },
    });
    await talk.approved();
    expect(await talk.lastReply()).toContain("ANTHROPIC_API_KEY was rejected");
    expect(await talk.task("T1")).toMatchObject({ status: "waiting", attempts: 0, costUsd: 0 });
    isKeyGood = true;
    await talk.say("/brief retry");
    expect(await talk.task("T1")).toMatchObject({ status: "done", attempts: 1 });
  });

  it("says before approval that a task cannot edit workflows", async () => {
    const talk = await conversation({ tasks: { T1: { files: [".github/workflows/ci.yml"] } } });
    expect(await talk.say("/brief plan")).toMatch(/Errors.*workflows/s);
    expect(await talk.say("/brief approve")).toContain("cannot be approved");
    expect(talk.calls("task")).toEqual([]);
  });

  it("says what is missing when the workflow is not installed", async () => {
    const talk = await conversation({
      files: {
        ".github/workflows/briefwright.yml": "on: push\njobs:\n  a:\n    runs-on: x\n    steps: [{ run: 'true' }]\n",
      },
    });
    expect(await talk.say("/brief plan")).toContain(".github/workflows/briefwright.yml");
    expect(await talk.say("/brief cancel")).toContain("Cancelled");
    expect(await talk.state()).toMatchObject({ spentUsd: 0, runs: [], parked: [] });
  });
});
