import { describe, expect, it } from "vitest";
import { ALL_GREEN, conclusions, conversation } from "../support/conversation.ts";

const ONE_TASK = { tasks: { T1: {} }, config: { checks: { tests: "test ! -e broken" } } };
const kindsOfRun = ({ runs }) => runs.flatMap(({ title }) => /Briefwright 1-(\w+)/.exec(title)?.[1] ?? []);

describe("a feature of one task", () => {
  it("is verified by its task's run, whose verdict is on its last commit", async () => {
    const talk = await conversation(ONE_TASK);
    await talk.approved();
    const checks = await talk.checks();
    expect([kindsOfRun(talk.sandbox), await talk.phase()]).toEqual([["plan", "task"], "ready"]);
    expect(conclusions(checks)).toEqual(ALL_GREEN);
    expect(checks.proof?.output.summary).toMatch(/without the change.*AC2/s);
  });

  it("gets a run of its own when the base moved while its agent worked", async () => {
    const talk = await conversation({
      ...ONE_TASK,
      async agent({ task }) {
        const file = { ...talk.names, path: "other.txt", content: "", message: "Move on" };
        if (task === "T1") await talk.api.repos.createOrUpdateFileContents(file);
        return false as const;
      },
    });
    await talk.approved();
    expect([kindsOfRun(talk.sandbox), await talk.phase()]).toEqual([["plan", "task", "feature"], "ready"]);
    expect(await talk.maintainer.file(await talk.branch(), "other.txt")).not.toBeNull();
  });

  it("is not called ready when a person's commit on its branch broke a check, which the task is excused", async () => {
    const talk = await conversation({ ...ONE_TASK, config: { ...ONE_TASK.config, max_fix_rounds: 0 } });
    await talk.say("/brief plan");
    await talk.maintainer.commitFile(await talk.branch(), "broken", "yes\n");
    await talk.say("/brief approve");
    expect([await talk.statuses(), (await talk.pull()).draft]).toEqual([{ T1: "done" }, true]);
    expect((await talk.checks()).checks?.conclusion).toBe("failure");
  });
});
