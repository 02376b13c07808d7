import { describe, expect, it } from "vitest";
import { ALL_GREEN, conclusions } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";
import { inReview } from "../support/review.ts";

const CHAIN = { T1: {}, T2: { depends_on: ["T1"] }, T3: { depends_on: ["T2"] } };
const stacked = (setting) => inReview({ tasks: CHAIN, ...setting, config: { start: "proven", ...setting.config } });

async function filesOf(talk, id) {
  const { base, head } = await talk.pull(id);
  const { world } = talk.sandbox;
  return world.git
    .run(["diff", "--name-only", `${base.ref}...${head.ref}`])
    .stdout.toString()
    .trim()
    .split("\n");
}

const notesOnFeature = async (talk) =>
  talk.sandbox.world.git
    .run(["ls-tree", "--name-only", `${await talk.branch()}:notes`])
    .stdout.toString()
    .trim()
    .split("\n");

describe("with start: proven", () => {
  it.each(["merge", "squash", "rebase"] as const)(
    "a chain is reviewed in one sitting, and survives a %s",
    async (merge_method) => {
      const talk = await stacked({
        hosting: merge_method === "merge" ? "action" : "app",
        config: { review: true },
        agent: ({ job }) =>
          job === "review" && {
            result: { criteria: ["AC1", "AC2"].map((id) => ({ id, met: true, reason: "Scripted.", evidence: [] })) },
          },
      });
      expect(await talk.statuses()).toEqual({ T1: "review", T2: "review", T3: "review" });
      for (const id of ["T1", "T2", "T3"]) {
        expect([await filesOf(talk, id), conclusions(await talk.checks(id))]).toEqual([[`notes/${id}.txt`], ALL_GREEN]);
        expect((await talk.pull(id)).base.ref).toBe(await talk.branch());
        await talk.api.pulls.merge({ ...talk.names, pull_number: (await talk.task(id)).pull!, merge_method });
        await talk.settle();
      }
      expect([await talk.phase(), talk.calls("task").length]).toEqual(["ready", 3]);
      expect(talk.calls("review").map(({ judged }) => judged)).toEqual(["T1", "T2", "T3", null]);
      expect(talk.sandbox.world.git.refsUnder(`refs/heads/${await talk.branch()}--`)).toEqual([]);
      expect(trafficProblems(talk.sandbox)).toEqual([]);
    },
  );

  it("merging out of order loses nothing, also where a task joins two others", async () => {
    const talk = await stacked({
      tasks: { T1: {}, T2: {}, T3: { depends_on: ["T1", "T2"] }, T4: { depends_on: ["T3"] } },
    });
    expect([await filesOf(talk, "T3"), await filesOf(talk, "T4")]).toEqual([["notes/T3.txt"], ["notes/T4.txt"]]);
    await talk.merge("T4", "T3", "T2");
    expect(await talk.status()).toContain("lands after its dependencies");
    await talk.merge("T1");
    expect(await notesOnFeature(talk)).toEqual(["T1.txt", "T2.txt", "T3.txt", "T4.txt"]);
    expect([await talk.phase(), talk.calls("task").length]).toEqual(["ready", 4]);
  });

  it("a retry pays no agent when only the runner died that was to move a task", async () => {
    const talk = await stacked({ tasks: { T1: {}, T2: { depends_on: ["T1"] } }, config: { max_attempts: 1 } });
    const mend = talk.sandbox.failJob("work");
    await talk.merge("T1");
    expect(await talk.statuses()).toEqual({ T1: "done", T2: "failed" });
    mend();
    await talk.say("/brief retry");
    expect([await talk.statuses(), talk.calls("task", "T2").length]).toEqual([{ T1: "done", T2: "review" }, 1]);
  });

  it("a parent's rework or drop needs no agent for the others, unless their work conflicts", async () => {
    const shared = { files: ["notes/*"] };
    const talk = await stacked({
      tasks: { T1: shared, T2: { ...shared, depends_on: ["T1"] }, T3: { ...shared, depends_on: ["T2"] } },
      agent: ({ task, prompt }) => {
        if (task === "T1" && prompt.includes("politely")) return { files: { "notes/T1.txt": "finished politely\n" } };
        const first = prompt.includes("conflict markers") ? "finished politely, twice\n" : "finished twice\n";
        return task === "T3" && { files: { "notes/T3.txt": "finished\n", "notes/T1.txt": first } };
      },
    });
    await talk.sayOn("T1", "/brief fix say it politely");
    expect(["T1", "T2", "T3"].map((id) => talk.calls("task", id).length)).toEqual([2, 1, 2]);
    expect((await talk.maintainer.file(await talk.branch("T2"), "notes/T1.txt"))?.text).toBe("finished politely\n");

    await talk.sayOn("T2", "/brief drop");
    expect(await filesOf(talk, "T3")).toEqual(["notes/T1.txt", "notes/T3.txt"]);
    await talk.merge("T1", "T3");
    expect(await notesOnFeature(talk)).toEqual(["T1.txt", "T3.txt"]);
    expect([await talk.phase(), talk.calls("task").length]).toEqual(["ready", 5]);
  });
});
