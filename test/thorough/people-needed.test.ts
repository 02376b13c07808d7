import { describe, expect, it } from "vitest";
import { conclusions, conversation } from "../support/conversation.ts";

const config = { merge: "auto" };

describe("checkpoints", () => {
  it("ask for a decision and an action, hold no runner meanwhile, and pass the decision on", async () => {
    const talk = await conversation({
      config,
      tasks: {
        T1: {
          kind: "decision",
          instructions: "Choose the tone.\n\n- Formal: safe, but cold\n- Casual: warm, but risky",
        },
        T2: {
          kind: "human-action",
          verify: ["test -f LICENSE"],
          instructions: "Add the LICENSE file to the feature branch.",
        },
        T3: { depends_on: ["T1"] },
        T4: {},
      },
    });
    await talk.approved();
    expect((await talk.replies()).join("\n")).toMatch(
      /decision is needed for T1.*Casual: warm, but risky.*has to do T2.*Never put a secret/s,
    );
    expect(await talk.statuses()).toEqual({ T1: "asking", T2: "asking", T3: "waiting", T4: "done" });

    expect(await talk.say("/brief answer T2 done")).toContain("does not look done yet");
    await talk.maintainer.commitFile(await talk.branch(), "LICENSE", "MIT\n");
    await talk.say("/brief answer t1 Casual, please\n/brief answer T2 done");
    expect(talk.calls("task", "T3")[0]?.prompt).toContain("Casual, please");
    expect(await talk.phase()).toBe("ready");
    expect(await talk.document("decisions")).toMatch(/maintainer[^#]*Casual, please/);
  });

  it("turn a described problem into a fix task, and then ask again", async () => {
    const talk = await conversation({
      tasks: {
        T1: {},
        T2: {
          kind: "human-verify",
          depends_on: ["T1"],
          instructions: "1. Open notes/T1.txt\n2. Confirm that it is polite",
        },
      },
      agent: ({ task }) =>
        task !== null && {
          files: { "notes/T1.txt": task === "T1" ? "finished\n" : "finished, thank you\n" },
          result: { summary: "Wrote the note.", how_to_check: "Go offline to see the error state." },
        },
    });
    await talk.approved();
    expect(await talk.lastReply()).toMatch(/What was built.*Wrote the note.*1\. Open notes.*Go offline/s);
    expect(await talk.say("/brief answer T9 fine")).toContain("There is no task `T9`");
    expect(await talk.say("/brief answer T2 Yes, but it does not say thank you")).toMatch(
      /`F1` will fix it.*Please check T2/s,
    );
    expect(talk.calls("task", "F1")[0]?.prompt).toContain("does not say thank you");
    await talk.say("/brief answer T2 Looks good!");
    expect(await talk.phase()).toBe("ready");
  });
});

describe("an agent that stops to ask", () => {
  it("keeps its partial work, loses no attempt, and is never answered with a secret", async () => {
    const secret = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");
    const talk = await conversation({
      tasks: { T1: { files: ["notes/*"] } },
      agent: ({ job, prompt }) =>
        job === "task" &&
        !prompt.includes("The answer:") && {
          files: { "notes/half.txt": "half\n" },
          result: {
            status: "credential",
            question: "I need the mail token, @everyone.",
            deferred: ["Translate the greeting"],
          },
        },
    });
    await talk.approved();
    expect(await talk.lastReply()).toMatch(
      /credential is missing.*Never put a secret in a comment.*work so far is kept/s,
    );
    expect(await talk.lastReply()).not.toContain("@everyone");
    expect(await talk.task("T1")).toMatchObject({ status: "asking", attempts: 0 });
    expect(await talk.status()).toContain("1. Translate the greeting");
    await talk.say("/brief todo all");
    const [backlog] = (await talk.api.issues.listForRepo({ ...talk.names, labels: "brief:backlog" })).data;
    expect(backlog).toMatchObject({ title: "Translate the greeting", body: expect.stringContaining("#1") });

    await talk.say(`/brief answer T1 Skip the mail. It was ${secret}`);
    expect(talk.calls("task").at(-1)?.prompt).toContain("Skip the mail");
    expect(talk.calls("task").at(-1)?.prompt + (await talk.document("decisions"))).not.toContain(secret);
    expect((await talk.maintainer.file(await talk.branch(), "notes/half.txt"))?.text).toBe("half\n");
    expect(await talk.phase()).toBe("ready");
    expect(await talk.maintainer.pulls()).toHaveLength(1);
  });
});

describe("when attempts run out", () => {
  it("applies on_failure, keeps the work visible, and lets the rest go on", async () => {
    let isFixed = false;
    const result = { deviations: ["Renamed the note"], dead_ends: ["Upper case did not help"] };
    const talk = await conversation({
      config: { ...config, max_attempts: 2, max_parallel: 4 },
      tasks: { T1: {}, T2: { on_failure: "escalate" }, T3: { on_failure: "skip" }, T4: { depends_on: ["T3"] } },
      agent: ({ task }) =>
        task !== null && task !== "T4" && !isFixed && { files: { [`notes/${task}.txt`]: "wrong\n" }, result },
    });
    await talk.approved();
    expect(await talk.statuses()).toEqual({ T1: "failed", T2: "asking", T3: "dropped", T4: "done" });
    expect((await talk.replies()).join("\n")).toContain("@maintainer, this needs your direction");
    expect(talk.calls("task", "T4")[0]?.prompt).toContain("given up");
    const pull = await talk.pull("T1");
    expect(pull).toMatchObject({
      draft: true,
      body: expect.stringMatching(/Renamed the note.*Attempt 1:.*Attempt 2:.*Upper case did not help/s),
    });
    expect(conclusions(await talk.checks("T1")).proof).toBe("failure");
    expect(await talk.document("decisions")).toMatch(/Renamed the note.*Upper case did not help/s);

    isFixed = true;
    await talk.say("/brief retry T1");
    expect(await talk.task("T1")).toMatchObject({ status: "done", attempts: 3, costUsd: 0.3, pull: pull.number });
    expect(talk.calls("task", "T1").at(-1)?.prompt).toContain("The last attempt failed");
  });
});

describe("size and cost", () => {
  it("splits a large task into segments with hand-offs, and a failed segment stops the rest", async () => {
    const talk = await conversation({
      config: { max_attempts: 1 },
      tasks: { T1: { size: 40 }, T2: { size: 60 } },
      agent({ task, prompt }) {
        const segment = /segment (\d) of/.exec(prompt)?.[1];
        if (task === "T2") return { result: { status: segment === "2" ? "stuck" : "done" } };
        return task === "T1" && segment !== "3" && { result: { summary: `Hand-off from ${segment}.` } };
      },
    });
    expect(await talk.say("/brief plan")).toMatch(/Warnings.*T2/s);
    await talk.say("/brief approve");
    expect(talk.calls("task", "T1").map(({ prompt }) => /Hand-off from (\d)/.exec(prompt)?.[1])).toEqual([
      undefined,
      "1",
      "2",
    ]);
    expect(talk.calls("task", "T2").map(({ prompt }) => /segment (\d of \d)/.exec(prompt)?.[1])).toEqual([
      "1 of 4",
      "2 of 4",
    ]);
    expect(await talk.statuses()).toEqual({ T1: "review", T2: "failed" });
  });

  it("counts an unknown cost as the reservation, pauses at the limit, and goes on when it is raised", async () => {
    const talk = await conversation({
      config: { budget: { feature_usd: 2.2, run_usd: 2, daily_usd: 4.2 } },
      tasks: { T1: {}, T2: {}, T3: {} },
      agent: ({ task }) =>
        task !== null && { files: { [`notes/${task}.txt`]: "finished\n" }, result: { cost_usd: undefined } },
    });
    await talk.approved();
    expect(await talk.lastReply()).toContain("Paused at the budget:** $2.20 of $2.20");
    expect(await talk.statuses()).toEqual({ T1: "review", T2: "waiting", T3: "waiting" });
    expect(await talk.say("/brief budget 50")).toContain("daily budget of $4.20");
    expect(await talk.state()).toMatchObject({ spentUsd: 4.2, starved: "daily" });
  });

  it("stops an agent at its time limit, and counts a dead runner as an attempt at full price", async () => {
    const talk = await conversation({
      config: { max_attempts: 2, timeouts: { agent_minutes: 0.05 } },
      tasks: { T1: {} },
      agent: ({ job }) => job === "task" && new Promise(() => {}),
    });
    await talk.say("/brief plan");
    let deaths = 1;
    talk.sandbox.failJob(({ name }) => name === "work" && deaths-- > 0);
    expect(await talk.say("/brief approve")).toMatch(
      /not proven after 2 attempts.*without a result.*Attempt 2:.*(time|minute)/s,
    );
    expect((await talk.task("T1")).costUsd).toBe(10);
  });
});
