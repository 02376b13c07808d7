import { describe, expect, it } from "vitest";
import { briefwright } from "../support/cli.ts";
import { ALL_GREEN, conclusions, conversation, gate } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";

function cliFor({ sandbox, settle }) {
  const env = { GITHUB_API_URL: sandbox.apiUrl, GH_TOKEN: sandbox.addUser("maintainer", "write") };
  return async (...args) =>
    briefwright([...args, "--repo", sandbox.repo, "--json"], { env }).finally(
      args.includes("--force") ? settle : undefined,
    );
}

describe("what events missed", () => {
  it("a sweep finds a first /brief that came while the app was down", async () => {
    const talk = await conversation();
    const undo = talk.sandbox.intercept(({ kind }) => (kind === "delivery" ? "drop" : undefined));
    expect(await talk.say("/brief")).toBe("");
    undo();
    // With no control job, starting the workflow by hand has the app sweep.
    talk.sandbox.skipJob("control");
    await cliFor(talk)("recover");
    await talk.settle();
    expect(await talk.phase()).toBe("briefed");
    await talk.sweep();
    expect(await talk.replies()).toEqual([expect.stringContaining("The brief is ready")]);
    expect(trafficProblems(talk.sandbox)).toEqual([]);
  });

  it("work whose verify job died is verified again, and not paid for again", async () => {
    const talk = await conversation({ tasks: { T1: {}, T2: { depends_on: ["T1"] } } });
    let deaths = 1;
    talk.sandbox.failJob(({ name }) => name === "verify" && deaths-- > 0);
    await talk.approved();
    expect(conclusions(await talk.checks("T1"))).toEqual(ALL_GREEN);
    expect([(await talk.pull("T1")).draft, talk.calls("task").length]).toEqual([false, 1]);
  });

  it("so is a resolved conflict with the base", async () => {
    const resolved = { files: { "notes/T1.txt": "theirs\nfinished\n" } };
    const talk = await conversation({
      tasks: { T1: {} },
      agent: ({ prompt }) => prompt.includes("conflict markers") && resolved,
    });
    await talk.approved();
    let deaths = 1;
    talk.sandbox.failJob(({ name }) => name === "verify" && deaths-- > 0);
    await talk.maintainer.commitFile("main", "notes/T1.txt", "theirs\n");
    await talk.sweep();
    expect([await talk.phase(), deaths < 0, talk.calls("task", "F1").length]).toEqual(["ready", true, 1]);
  });

  it("work whose verify job keeps dying fails, and a retry only verifies it again", async () => {
    const talk = await conversation({ tasks: { T1: {} } });
    await talk.say("/brief plan");
    const undo = talk.sandbox.failJob("verify");
    await talk.say("/brief approve");
    expect([await talk.statuses(), (await talk.checks("T1")).proof.conclusion]).toEqual([{ T1: "failed" }, "failure"]);
    undo();
    await talk.say("/brief retry");
    expect([await talk.statuses(), talk.calls("task").length]).toEqual([{ T1: "review" }, 1]);
  });

  it("a pause and a resume during the feature's review do not have it paid for again", async () => {
    const hold = gate();
    const talk = await conversation({
      config: { review: true, merge: "auto" },
      agent: async ({ job, judged }) => {
        if (job === "review" && judged === null) await hold.wait();
        const evidence = [{ file: "notes/T1.txt", line: 1, note: "Scripted." }];
        const criteria = ["AC1", "AC2"].map((id) => ({ id, met: true, reason: "Scripted.", evidence }));
        return job === "review" && { result: { criteria } };
      },
    });
    await talk.say("/brief plan");
    await talk.send("/brief approve");
    await hold.reached;
    const { data: last } = await talk.send("/brief pause\n/brief resume");
    await expect
      .poll(async () => (await talk.state()).cursor.comment, { timeout: 30_000 })
      .toBeGreaterThanOrEqual(last.id);
    expect(await talk.phase()).toBe("verifying");
    hold.open();
    await talk.settle();
    const ofTheFeature = talk.calls("review").filter(({ judged }) => judged === null);
    expect([await talk.phase(), ofTheFeature.length]).toEqual(["ready", 1]);
  });

  it("a result that is listed before it can be downloaded is not written off", async () => {
    const talk = await conversation({ tasks: { T1: {}, T2: { depends_on: ["T1"] } } });
    const asked = new Set();
    talk.sandbox.intercept((traffic) => {
      if (traffic.kind !== "request" || !traffic.path.endsWith("/zip") || asked.has(traffic.path)) return undefined;
      asked.add(traffic.path);
      return { status: 404 };
    });
    await talk.approved();
    expect(asked.size).toBe(3);
    expect(conclusions(await talk.checks("T1"))).toEqual(ALL_GREEN);
    expect([talk.calls("plan").length, talk.calls("task").length]).toEqual([1, 1]);
  });

  it("briefwright recover reports a stuck run, and cancels it with --force", async () => {
    const hold = gate();
    const talk = await conversation({ agent: ({ job }) => job === "plan" && hold.wait().then(() => false) });
    const cli = cliFor(talk);
    await talk.send("/brief plan");
    await hold.reached;
    expect((await cli("recover")).json()).toEqual({ issues: [1], stale_runs: [], unreadable: [] });
    const found = await cli("recover", "--stale-after-minutes", "0");
    expect([found.exitCode, found.json().stale_runs]).toMatchObject([1, [{ issue: 1, cancelled: false }]]);

    talk.sandbox.app.setWebhookUrl(null);
    expect((await cli("recover", "--stale-after-minutes", "0", "--force")).exitCode).toBe(0);
    expect(await talk.lastReply()).toMatch(/cancelled.*\/brief retry/s);
    expect(await talk.state()).toMatchObject({ runs: [], spentUsd: 5 });
  });

  it("briefwright cleanup deletes only what has ended, and unmerged work only when told to", async () => {
    const talk = await conversation({ tasks: { T1: {} } });
    const cli = cliFor(talk);
    const [cancelled, open] = [await talk.open("Cancelled"), await talk.open("Open")];
    await talk.approved();
    await talk.maintainer.merge((await talk.pull()).number);
    await cancelled.say("/brief");
    await cancelled.say("/brief cancel");
    await open.say("/brief");
    const left = async (...flags) => {
      expect((await cli("cleanup", ...flags)).exitCode).toBe(0);
      return (await talk.api.repos.listBranches(talk.names)).data.map(({ name }) => name.replace("briefwright/", ""));
    };
    expect(await left("--dry-run")).toEqual(["1-greet-visitors", "2-cancelled", "3-open", "state", "main"]);
    expect(await left()).toEqual(["2-cancelled", "3-open", "state", "main"]);
    expect(await left("--unmerged")).toEqual(["3-open", "state", "main"]);
    expect((await briefwright(["cleanup", "--repo", "a/b"])).output).toContain("there is no token");
  });

  it("a status or budget check takes as many requests in a busy repository as in a quiet one", async () => {
    const talk = await conversation();
    async function requestsFor(command) {
      const start = talk.sandbox.requests.length;
      await talk.say(command);
      return talk.sandbox.requests.slice(start).filter(({ token }) => token === "installation").length;
    }
    await talk.say("/brief");
    const quiet = [await requestsFor("/brief status all"), await requestsFor("/brief budget 9")];
    for (let index = 0; index < 6; index++) await (await talk.open(`Feature ${index}`)).say("/brief");
    expect([await requestsFor("/brief status all"), await requestsFor("/brief budget 8")]).toEqual(quiet);
  });
});
