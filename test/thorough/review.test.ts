import { describe, expect, it } from "vitest";
import { conversation } from "../support/conversation.ts";
import { GREETING_TASK, HONEST } from "../support/greeting.ts";

const opinion = (id, more = {}) => ({ id, met: true, reason: "Fine.", evidence: [], ...more });
const review = (...criteria) => ({ result: { criteria } });
const config = { review: true };

describe("the reviewing agent", () => {
  it("gives no consent by silence", async () => {
    const talk = await conversation({ config, tasks: { T1: {} }, agent: ({ job }) => job === "review" && review() });
    await talk.approved();
    expect(await talk.lastReply()).toMatch(/Please check V1.*AC1.*AC2/s);
    expect([(await talk.pull()).draft, talk.calls("review").length]).toEqual([true, 1]);
  });

  it("ties a test to a criterion only if that test went from red to green", async () => {
    const talk = await conversation({
      config,
      tasks: { T1: GREETING_TASK },
      agent: ({ job }) =>
        job === "review"
          ? review(opinion("AC1", { tests: ["greets the world"] }), opinion("AC2", { tests: ["throws on no name"] }))
          : job === "task" && HONEST,
    });
    await talk.approved();
    expect(talk.calls("review").map(({ prompt }) => prompt.includes("- greets the world"))).toEqual([true]);
    expect((await talk.pull()).body).toMatch(
      /AC1.*red to green: "greets the world".*\n.*AC2.*Only a command and a reader/,
    );
    expect((await talk.document("summary")).split("**AC2")[1]).not.toMatch(/throws on no name|greets the world/);

    // What a person adds afterwards has not been read.
    await talk.maintainer.commitFile(await talk.branch(), "README.md", "# Greeter\n");
    expect(talk.calls("review").map(({ judged }) => judged)).toEqual(["T1", null]);
  });

  it("sends what it can point to back to the worker, before the task is published", async () => {
    const place = { file: "notes/T1.txt", line: 1, note: "It is curt." };
    const talk = await conversation({
      config: { ...config, max_attempts: 2 },
      tasks: { T1: { must_haves: { truths: ["The note is polite."] } }, T2: {} },
      agent({ job, task, judged, prompt }) {
        if (task === "T1" && prompt.includes("It is curt.")) return { files: { "notes/T1.txt": "finished, thanks\n" } };
        if (job !== "review") return false;
        if (judged === "T1") return { result: { criteria: [], problems: prompt.includes("thanks") ? [] : [place] } };
        // Neither counts: T1 shares the criterion, and the file is not there.
        const criteria = [opinion("AC1", { met: false, evidence: [{ ...place, file: "notes/T2.txt" }] })];
        return { result: { criteria, problems: [{ ...place, file: "src/invented.js" }] } };
      },
    });
    await talk.approved();
    expect(talk.calls("review").find(({ judged }) => judged === "T1")?.prompt).toMatch(
      /AC1: .*The note is polite.*\+finished\n/s,
    );
    expect((await talk.state()).tasks).toMatchObject([
      { status: "review", attempts: 2 },
      { status: "review", attempts: 1 },
    ]);
    expect((await talk.pull("T1")).commits).toBe(1);
  });

  it("keeps a task from passing while its objection stands, in the words of the last release", async () => {
    const evidence = [{ file: "src/site.js", line: 1, note: "Here." }];
    const talk = await conversation({
      config: { ...config, max_attempts: 1 },
      tasks: { T1: {} },
      agent: ({ job }) => job === "review" && review(opinion("AC1", { met: false, reason: "No greet.", evidence })),
    });
    await talk.approved();
    expect(await talk.lastReply()).toMatch(/not proven.*src\/site.js.*AC1 is not met. No greet/s);
    expect((await talk.checks("T1")).proof?.conclusion).toBe("failure");
  });

  it("stops no task by failing, and the pull request says that nobody read it", async () => {
    const error = { cause: "crashed", message: "Out of memory." };
    const talk = await conversation({ config, agent: ({ job }) => job === "review" && { result: { error } } });
    await talk.approved();
    expect(await talk.pull("T1")).toMatchObject({
      draft: false,
      body: expect.stringContaining("No agent reviewed this task: Out of memory."),
    });
  });
});
