import { describe, expect, it, onTestFinished } from "vitest";
import { play, prepare, readEnding } from "../../src/sandbox/demo/play.ts";
import { scenarios } from "../../src/sandbox/demo/scenarios.ts";
import { actionInProcess } from "../support/action-in-process.ts";
import { trafficProblems } from "../support/openapi.ts";
import { addControls } from "../support/sandbox.ts";

describe("the whole story", () => {
  it.for(["app", "action"] as const)(
    "goes from a vague issue to a merged feature, hosted by the %s",
    async (hosting) => {
      // The demo's own test has the app with the Action as a child process.
      const runAction = hosting === "app" ? actionInProcess : undefined;
      const demo = await prepare(scenarios.story!, hosting, { runAction });
      onTestFinished(demo.close);
      addControls(demo.hosted.sandbox, { requireSignedCommits: true });
      const { maintainer, agent, hosted } = demo;
      const issue = await play(demo, scenarios.story!);
      const ending = await readEnding(demo, issue);

      const feature = "briefwright/1-invoices-look-wrong";
      expect(ending.phase).toBe("done");
      expect(ending.pull_requests.map(({ base, head, merged }) => `${head} > ${base} ${merged}`).sort()).toEqual([
        `${feature} > main true`,
        ...["T1", "T2", "T3"].map((task) => `${feature}--${task} > ${feature} true`),
      ]);
      for (const { number } of ending.pull_requests) {
        const green = ending.check_runs.filter(({ pull, conclusion }) => pull === number && conclusion === "success");
        expect(green.map(({ name }) => name)).toEqual(expect.arrayContaining(["proof", "checks", "guard"]));
      }

      // The failed attempt was repaired by a fresh process that was told why it failed.
      const attempts = agent.calls.filter(({ task }) => task === "T1");
      expect(
        attempts.map(
          ({ prompt }) => prompt.includes("rounds half a cent up\n") || prompt.includes("last attempt failed"),
        ),
      ).toEqual([false, true]);
      expect(ending.agent_runs).toBe(agent.calls.length);
      expect(agent.calls.find(({ task }) => task === "T3")?.prompt).toContain("Added `money(cents)`");

      // T1 and T2 were dispatched together, and T3 only after both had merged.
      const { requests, runs } = hosted.sandbox;
      const steps = requests.flatMap(({ route, body }) =>
        route?.endsWith("/dispatches")
          ? [(body as any).inputs.run.split("-").slice(1, -1).join(" ")]
          : route?.endsWith("/merge")
            ? ["merge"]
            : [],
      );
      expect(steps).toEqual(["plan", "task T1", "task T2", "merge", "merge", "task T3", "merge", "feature", "merge"]);

      const dispatched = runs.filter(({ title }) => title.includes("-task-"));
      expect(
        dispatched.map(({ jobs }) => jobs.filter(({ conclusion }) => conclusion === "success").map(({ name }) => name)),
      ).toEqual(Array(3).fill(["work", "verify", "publish"]));
      for (const { name, permissions } of dispatched.flatMap(({ jobs }) => jobs)) {
        if (name === "work" || name === "verify") expect(Object.values(permissions)).not.toContain("write");
      }
      for (const { env } of agent.calls)
        expect(Object.keys(env).filter((name) => /TOKEN|^INPUT_|^GITHUB_/.test(name))).toEqual([]);

      const read = async (path) => (await maintainer.file("main", path))?.text;
      expect(await read("src/tax.js")).toContain("Math.round");
      expect(await read(".briefs/1-invoices-look-wrong/brief.md")).toMatch(/- \[x\] AC1/);
      expect(await read(".briefs/1-invoices-look-wrong/summary.md")).toContain("node --test test/tax.test.js");
      expect(await read(".briefs/1-invoices-look-wrong/decisions.md")).toMatch(/maintainer.*Approved/s);
      const { data: branches } = await maintainer.octokit.rest.repos.listBranches({ ...maintainer.names });
      expect(branches.map(({ name }) => name).sort()).toEqual([feature, "briefwright/state", "main"]);
      expect((await maintainer.octokit.rest.issues.get({ ...maintainer.names, issue_number: issue })).data.state).toBe(
        "closed",
      );

      expect(runs.filter(({ conclusion }) => conclusion === "failure")).toEqual([]);
      expect(trafficProblems(hosted.sandbox)).toEqual([]);
    },
  );
});
