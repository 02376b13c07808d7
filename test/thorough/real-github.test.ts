import { describe, expect, it, onTestFinished, vi } from "vitest";
import firstVersion from "../fixtures/hosts/workflow-1.yml?raw";
import { conversation } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";

// What GitHub's users report of it: stale and broken reads, bills, and what the workflow's own token cannot start.

const WORKFLOWS = ".github/workflows";
const ONE_TASK = { hosting: "action", tasks: { T1: {} } } as const;
const jobsOf = ({ runs }) =>
  runs.flatMap(({ event, jobs }) =>
    jobs.flatMap(({ name, conclusion }) => (conclusion === "skipped" ? [] : `${name} ${event}`)),
  );
const isSweepOn = ({ world }) => !world.disabledWorkflows.has(`${WORKFLOWS}/briefwright-sweep.yml`);
const requestsTo = ({ requests }, end: string) =>
  requests.filter(({ route, token }) => token !== "user" && route?.endsWith(end));

function skipDays(days: number) {
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + days * 86_400_000, shouldAdvanceTime: true });
}

describe("stale and broken reads lose no paid work", () => {
  it.for([
    ["the app", { hosting: "app" }],
    ["a workflow of version 1", { hosting: "action", files: { [`${WORKFLOWS}/briefwright.yml`]: firstVersion } }],
    ["the workflow", { hosting: "action" }],
  ] as const)("with %s", async ([name, options]) => {
    const talk = await conversation({ ...ONE_TASK, ...options, settings: { filteredRunListsAreEmpty: true } });
    await talk.say("/brief plan");
    // Four stale lists outlast the three seconds for which an ordinary read is repeated.
    const faults = { staleJobLists: 4, emptyArtifactLists: 1, cutDownloads: 3, graphqlFailures: 2 };
    Object.assign(talk.sandbox.settings, faults);
    await talk.say("/brief approve");
    expect(await talk.state()).toMatchObject({ phase: "ready", spentUsd: 0.2 });
    expect(talk.calls("task")).toHaveLength(1);
    const isAsked = name !== "the workflow";
    expect(talk.sandbox.settings).toMatchObject({
      cutDownloads: 0,
      graphqlFailures: 0,
      staleJobLists: isAsked ? 0 : 4,
    });
    expect(requestsTo(talk.sandbox, "/artifacts").length > 0).toBe(isAsked);
  });

  it("a run that many newer ones have buried is still found", async () => {
    const talk = await conversation({
      tasks: ONE_TASK.tasks,
      settings: { filteredRunListsAreEmpty: true },
      agent({ job }) {
        const { world } = talk.sandbox;
        const noise = { ...world.runs[0]!, event: "issue_comment", title: "Briefwright" };
        if (job === "task") world.runs.push(...Array.from({ length: 320 }, () => ({ ...noise, id: world.nextId() })));
        return false;
      },
    });
    await talk.approved();
    expect(await talk.state()).toMatchObject({ phase: "ready", spentUsd: 0.2 });
    expect(requestsTo(talk.sandbox, "/runs/{run_id}")).not.toEqual([]);
  });
});

describe("the bill", () => {
  it("the sweep is on only while a feature is, and no job runs without work", async () => {
    const talk = await conversation(ONE_TASK);
    const { sandbox } = talk;
    const month = async () => {
      const before = jobsOf(sandbox).length;
      for (let hour = 0; hour < 720; hour++) await talk.sweep();
      return jobsOf(sandbox).length - before;
    };
    // It is installed switched on, and its first tick switches it off.
    expect([await month(), await month()]).toEqual([1, 0]);
    await talk.say("/brief help");
    expect(isSweepOn(sandbox)).toBe(false);

    const before = jobsOf(sandbox).length;
    await talk.approved();
    expect(isSweepOn(sandbox)).toBe(true);
    const { number } = await talk.pull();
    await talk.api.pulls.update({ ...talk.names, pull_number: number, title: "A better title" });
    await talk.maintainer.merge(number);
    expect(await talk.phase()).toBe("done");
    const dispatched = (...names) => names.map((name) => `${name} workflow_dispatch`);
    expect(jobsOf(sandbox).slice(before)).toEqual([
      "control issue_comment",
      ...dispatched("work", "publish"),
      "control issue_comment",
      ...dispatched("work", "verify", "publish"),
      "control issues",
    ]);
    expect(await month()).toBe(0);
    expect(trafficProblems(sandbox)).toEqual([]);
  });

  it("the app and the Action side by side store nothing while a ready feature waits", async () => {
    const talk = await conversation({ tasks: { T1: {} } });
    await talk.approved();
    const { phase, revision } = await talk.state();
    delete talk.sandbox.vars.BRIEFWRIGHT_EVENTS;
    talk.sandbox.fireSchedule();
    await talk.settle();
    expect(talk.sandbox.runs.at(-1)).toMatchObject({ event: "schedule", conclusion: "success" });
    await talk.sweep();
    expect([phase, (await talk.state()).revision]).toEqual(["ready", revision]);
  });

  it("a feature that is left lying stops the sweep, and going on starts it", async () => {
    const talk = await conversation(ONE_TASK);
    await talk.say("/brief");
    await talk.sweep();
    expect(isSweepOn(talk.sandbox)).toBe(true);
    skipDays(4);
    await talk.sweep();
    expect(isSweepOn(talk.sandbox)).toBe(false);
    await talk.say("/brief pause");
    expect(isSweepOn(talk.sandbox)).toBe(true);
  });

  it("state commits ask deploy services to pass them over", async () => {
    const talk = await conversation();
    await talk.say("/brief");
    const { data } = await talk.api.repos.listCommits({ ...talk.names, sha: "briefwright/state" });
    expect(new Set(data.map(({ commit }) => commit.message.slice(0, 9)))).toEqual(new Set(["[skip ci]"]));
    const first = await talk.maintainer.file(data.at(-1)!.sha, "vercel.json");
    expect(JSON.parse(first!.text)).toEqual({ git: { deploymentEnabled: false } });
  });
});

describe("on the Action alone", () => {
  it("a changed base and CI outside Actions each wake the workflow", async () => {
    const talk = await conversation({ hosting: "action", isPrivate: true });
    await talk.approved();
    const [first, second] = [await talk.pull("T1"), await talk.pull("T2")];
    const before = jobsOf(talk.sandbox).length;
    for (const state of ["pending", "success"] as const)
      await talk.api.repos.createCommitStatus({ ...talk.names, sha: first.head.sha, state });
    await talk.api.repos.createCommitStatus({
      ...talk.names,
      sha: talk.sandbox.world.git.branch("main")!,
      state: "success",
    });
    await talk.maintainer.retarget(second.number, "main");
    expect(jobsOf(talk.sandbox).slice(before, before + 2)).toEqual(["control status", "control pull_request"]);
    const seen = requestsTo(talk.sandbox, "/graphql").map(({ reply }) => JSON.stringify(reply));
    expect(seen.some((reply) => reply.includes('"state":"SUCCESS"'))).toBe(true);
  });

  it("/brief merge starts what it can on the base, and names the rest before and after", async () => {
    const on = (triggers: string) => `on: ${triggers}\njobs: { a: { runs-on: x, steps: [{ run: "true" }] } }\n`;
    const workflows = {
      "ci.yml": on("{ push: { branches: [main] }, workflow_dispatch: null }"),
      "deploy.yml": on("{ push: { branches: [main] } }"),
      "docs.yml": on("{ push: { branches: [main], paths: [docs/**] }, workflow_dispatch: null }"),
      "release.yml": on("{ push: { tags: [v*] }, workflow_dispatch: null }"),
    };
    const files = Object.fromEntries(Object.entries(workflows).map(([name, text]) => [`${WORKFLOWS}/${name}`, text]));
    const talk = await conversation({ ...ONE_TASK, files, workflows: Object.keys(workflows) });
    await talk.approved();
    expect(await talk.lastReply()).toContain("yourself, so that your CI and deploys start");
    expect(await talk.say("/brief merge")).toMatch(
      /I started `ci.yml` for it.*Not started:\*\* `deploy.yml`, `docs.yml`\./s,
    );
    const theirs = talk.sandbox.runs.filter(({ workflow }) => !workflow.path.includes("briefwright"));
    expect(theirs).toMatchObject([
      { workflow: { path: `${WORKFLOWS}/ci.yml` }, sha: (await talk.pull()).merge_commit_sha },
    ]);
    expect([await talk.phase(), trafficProblems(talk.sandbox)]).toEqual(["done", []]);
  });

  it("a branch named briefwright is named as the cause", async () => {
    const talk = await conversation(ONE_TASK);
    const blocking = { ...talk.names, sha: talk.sandbox.world.git.branch("main")! };
    await talk.api.git.createRef({ ...blocking, ref: "refs/heads/briefwright" });
    expect(await talk.say("/brief")).toContain("Rename or delete that branch");
    await talk.api.git.deleteRef({ ...talk.names, ref: "heads/briefwright" });
    await talk.say("/brief");
    expect(await talk.phase()).not.toBe("untracked");
  });
});
