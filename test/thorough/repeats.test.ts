import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createClient } from "../../src/github/client.ts";
import { handleWake } from "../../src/github/wake.ts";
import { installationCredential, issueToken } from "../../src/sandbox/auth.ts";
import { ApiError } from "../../src/sandbox/errors.ts";
import { conversation } from "../support/conversation.ts";
import { wrapRoutes } from "../support/github/routes.ts";

const ONE_TASK = { T1: {} };

describe("effects are safe to repeat", () => {
  it("repeats nothing when the first answer to every kind of write is lost", async () => {
    const talk = await conversation({ config: { merge: "auto" } });
    const failed = new Set();
    talk.sandbox.intercept((traffic) => {
      if (traffic.kind !== "request" || traffic.token !== "installation" || traffic.method === "GET") return undefined;
      const { query, variables } = (traffic.body ?? {}) as any;
      const kind = query
        ? query.startsWith("mutation") && `${query} ${variables.input.branch?.branchName}`
        : traffic.route;
      if (!kind || failed.has(kind)) return undefined;
      failed.add(kind);
      return { status: 502, when: "after" };
    });
    await talk.approved();
    expect(failed.size).toBeGreaterThan(10);
    expect(await talk.phase()).toBe("ready");
    expect(await talk.replies()).toEqual([
      expect.stringContaining("plan is ready"),
      expect.stringContaining("verified and ready"),
    ]);
    expect([talk.calls("plan").length, talk.calls("task").length, (await talk.maintainer.pulls()).length]).toEqual([
      1, 2, 3,
    ]);
    expect((await talk.document("decisions")).match(/Brief written/g)).toHaveLength(1);
  });

  it("makes the rest of a request's writes once, when a limit stopped it halfway", async () => {
    const talk = await conversation({ tasks: ONE_TASK });
    let strikes = 1;
    wrapRoutes(talk.sandbox.world, {
      "POST ~/pulls"(_, usual) {
        if (strikes-- > 0) throw new ApiError(422, "was submitted too quickly");
        return usual();
      },
    });
    expect((await talk.say("/brief plan")).match(/plan is ready/g)).toHaveLength(1);
    expect(await talk.state()).toMatchObject({ problem: null, pull: 2 });
    expect(talk.sandbox.world.checkRuns.filter(({ name }) => name === "documents")).toHaveLength(1);
  });

  it("puts the status comment right when it went out with a state that lost the race", async () => {
    const talk = await conversation();
    await talk.say("/brief");
    const undo = talk.sandbox.intercept(async (traffic) => {
      if (traffic.kind !== "request" || !JSON.stringify(traffic.body ?? "").includes("updateIssueComment")) return;
      undo();
      const other = { ...talk.names, branch: "briefwright/state", path: "other", content: "", message: "Win" };
      await talk.api.repos.createOrUpdateFileContents(other);
      await talk.send("/brief resume");
    });
    await talk.say("/brief pause");
    expect([(await talk.state()).paused, await talk.status()]).toEqual([false, expect.not.stringContaining("resume")]);
  });

  it("does not send a write that a rate limit held past its lease, once another host has made it", async () => {
    const talk = await conversation();
    const { world } = talk.sandbox;
    const token = issueToken(world, installationCredential(world));
    const repository = { octokit: createClient(world.apiUrl, async () => token), names: talk.names };
    const otherHost = { repository, createModel: async () => null, usesWorkflowToken: false };
    onTestFinished(() => void vi.useRealTimers());
    const undo = talk.sandbox.intercept(async (traffic) => {
      if (traffic.kind !== "request" || !JSON.stringify(traffic.body ?? "").includes("addComment")) return undefined;
      undo();
      vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 200_000, shouldAdvanceTime: true });
      await handleWake(otherHost, { kind: "issue", issue: talk.issue });
      return { status: 403, message: "Secondary rate limit", headers: { "retry-after": "0" } };
    });
    await talk.say("/brief help");
    expect(await talk.replies()).toEqual([expect.stringContaining("| Command |")]);
  });

  it("does everything once with the app and the Action side by side, and a run dispatched twice", async () => {
    const talk = await conversation({ vars: {}, tasks: ONE_TASK });
    delete talk.sandbox.vars.BRIEFWRIGHT_EVENTS;
    await talk.approved();
    const { inputs } = talk.sandbox.runs.find(({ title }) => title.includes("-task-"))!;
    await talk.api.actions.createWorkflowDispatch({
      ...talk.names,
      workflow_id: "briefwright.yml",
      ref: "main",
      inputs,
    });
    await talk.settle();
    expect(await talk.replies()).toEqual([
      expect.stringContaining("plan is ready"),
      expect.stringContaining("verified and ready"),
    ]);
    expect([talk.calls("plan").length, talk.calls("task").length]).toEqual([1, 1]);
    expect((await talk.state()).spentUsd).toBe(0.2);
  });

  it.for([
    ["{ not json", "damaged"],
    ['{ "format": 99 }', "Update Briefwright"],
  ])("reports the state %s and leaves it alone", async ([text, advice]) => {
    const talk = await conversation();
    await talk.say("/brief");
    await talk.maintainer.commitFile("briefwright/state", "issues/1.json", text!);
    expect(await talk.say("/brief plan")).toContain(advice);
    expect((await talk.maintainer.file("briefwright/state", "issues/1.json"))?.text).toBe(text);
  });
});
