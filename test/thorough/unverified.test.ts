import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { conversation } from "../support/conversation.ts";
import { UNVERIFIED } from "../support/github/unverified.ts";

// The simulation sets every switch either way. These are the turns that its people never take.

const EITHER_WAY = [true, false];
const ONE_TASK = { T1: {} };

describe("whatever GitHub does where it is not documented", () => {
  it.each(["app", "action"] as const)(
    "a feature is merged on the %s with every switch turned over",
    async (hosting) => {
      const opposite = Object.fromEntries(Object.entries(UNVERIFIED).map(([name, value]) => [name, !value]));
      // The first has to be fixed by a person, and the second waits for minutes of real time.
      const settings = { ...opposite, actionsMayOpenPulls: true, refUpdatesCountAsPushes: false };
      const talk = await conversation({ hosting, settings, config: { merge: "auto" } });
      await talk.say("/brief todo Greet in French");
      await talk.approved();
      await talk.say("/brief merge");
      expect(await talk.phase()).toBe("done");
      expect([talk.calls("plan").length, talk.calls("task").length]).toEqual([1, 2]);
      expect(await talk.labels()).toEqual(["briefwright"]);
      const { data: idea } = await talk.api.issues.get({ ...talk.names, issue_number: 2 });
      expect([idea.title, idea.labels.length, idea.body?.includes("wrote:")]).toEqual(["Greet in French", 2, false]);
    },
  );

  it.each(EITHER_WAY)("a disabled workflow is named, and the work goes on later (422: %s)", async (is422) => {
    const talk = await conversation({ settings: { workflowsAreDisabled: true, disabledWorkflowIs422: is422 } });
    expect(await talk.say("/brief plan")).toContain("workflow could not be started");
    talk.sandbox.settings.workflowsAreDisabled = false;
    await talk.say("/brief retry");
    expect(await talk.phase()).toBe("approval");
  });

  it.each(EITHER_WAY)("a missing workflow is named (404: %s)", async (missingWorkflowIs404) => {
    const talk = await conversation({ settings: { missingWorkflowIs404 } });
    talk.sandbox.world.workflowFiles.length = 0;
    expect(await talk.say("/brief plan")).toContain("workflow could not be started");
    expect(await talk.state()).toMatchObject({ spentUsd: 0, parked: [{ type: "dispatch" }] });
  });

  it.each(EITHER_WAY)("a branch rule is not taken for a conflict (422: %s)", async (ruleViolationIs422) => {
    const talk = await conversation({ settings: { ruleViolationIs422 } });
    await talk.approved();
    await talk.maintainer.commitFile("main", "other.txt", "other\n");
    await talk.merge("T1");
    talk.sandbox.settings.restrictedRefs = await talk.branch();
    await talk.merge("T2");
    const said = (await talk.replies()).join("\n");
    expect([said.includes("A branch rule refused"), said.includes("conflicts with")]).toEqual([true, false]);
  });

  it.each(EITHER_WAY)("a file gets the mode that was verified (kept: %s)", async (oneCallCommitsKeepModes) => {
    const talk = await conversation({
      settings: { oneCallCommitsKeepModes },
      tasks: { T1: {}, T2: { depends_on: ["T1"], files: ["notes/*"] } },
      agent({ job, task, cwd }) {
        if (job !== "task") return false;
        mkdirSync(join(cwd, "notes"), { recursive: true });
        writeFileSync(join(cwd, "notes/T1.txt"), `finished by ${task}\n`);
        chmodSync(join(cwd, "notes/T1.txt"), task === "T1" ? 0o755 : 0o644);
        return task === "T1" && {};
      },
    });
    await talk.approved();
    await talk.merge("T1", "T2");
    const { data } = await talk.api.git.getTree({ ...talk.names, tree_sha: await talk.branch(), recursive: "1" });
    expect(data.tree.find(({ path }) => path === "notes/T1.txt")?.mode).toBe("100644");
  });

  it.each(EITHER_WAY)("an outsider's label from a template starts nothing (applied: %s)", async (isApplied) => {
    const talk = await conversation({ settings: { templatesLabelForAnyone: isApplied, strangersCanRead: true } });
    const visitor = talk.person("visitor", "none");
    const { data } = await visitor.octokit.rest.issues.create({ ...talk.names, title: "Mine", labels: ["brief:plan"] });
    await talk.sweep();
    expect(data.labels).toHaveLength(Number(isApplied));
    expect(talk.calls("plan")).toEqual([]);
    expect(await talk.on(data.number).phase()).toMatch(/idle|untracked/);
  });

  it.each(EITHER_WAY)("a mention is passed on only inside code (code notifies: %s)", async (mentionsInCodeNotify) => {
    const talk = await conversation({ settings: { mentionsInCodeNotify } });
    talk.sandbox.intercept((traffic) => {
      // Forgets whom the maintainer's own comment mentioned.
      if (traffic.kind === "delivery" && traffic.payload.sender?.["type"] === "User") talk.sandbox.notified.clear();
      return undefined;
    });
    await talk.say("/brief todo Ask @prose about the `@decorator` syntax");
    expect(talk.sandbox.world.issues[1]?.body).toContain("decorator");
    expect([...talk.sandbox.notified]).toEqual(mentionsInCodeNotify ? ["decorator"] : []);
  });

  it.each(EITHER_WAY)("a task waits for an approval that counts (an app's does: %s)", async (approvalsOfAppsCount) => {
    const settings = { requireApproval: true, approvalsOfAppsCount };
    const talk = await conversation({ settings, config: { merge: "auto" } });
    await talk.approved();
    expect(await talk.lastReply()).toContain("approving review is required");
    const { pulls } = talk.person("reviewer[bot]", "write", { type: "Bot" }).octokit.rest;
    await pulls.createReview({ ...talk.names, pull_number: (await talk.pull("T1")).number, event: "APPROVE" });
    await talk.sweep();
    expect(await talk.statuses()).toEqual({ T1: approvalsOfAppsCount ? "done" : "review", T2: "review" });
  });

  it("a task's pull request that points at the default branch is pointed back before it merges itself", async () => {
    const talk = await conversation();
    await talk.approved();
    await talk.api.pulls.update({ ...talk.names, pull_number: (await talk.pull("T1")).number, base: "main" });
    const config = (await talk.maintainer.file("main", ".github/briefwright.yml"))!.text;
    await talk.maintainer.commitFile("main", ".github/briefwright.yml", `${config}merge: auto\n`);
    await talk.sweep();
    expect(await talk.statuses()).toEqual({ T1: "done", T2: "done" });
    expect((await talk.pull("T1")).base.ref).toBe((await talk.pull()).head.ref);
    expect(await talk.maintainer.file("main", "notes/T1.txt")).toBeNull();
  });

  it("a refused pull request is still opened after a cancel and a reopening", async () => {
    const talk = await conversation({ hosting: "action", tasks: ONE_TASK, settings: { actionsMayOpenPulls: false } });
    await talk.say("/brief plan");
    await talk.say("/brief cancel");
    talk.sandbox.settings.actionsMayOpenPulls = true;
    await talk.say("/brief reopen");
    await talk.say("/brief approve");
    expect(await talk.phase()).toBe("ready");
    expect(await talk.pull()).toMatchObject({ state: "open", draft: false });
  });
});
