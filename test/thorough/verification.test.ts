import { strFromU8, unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { ALL_GREEN, conclusions, conversation } from "../support/conversation.ts";
import { tamper } from "../support/tamper.ts";

const STUB = { files: { "notes/T1.txt": "started\n" }, result: { summary: "All done, every test passes." } };
const PASSING = ["proof", "checks", "guard"].map((name) => ({
  name,
  status: "pass",
  reason: "Forged.",
  findings: [],
  commands: [],
}));

describe("a forged report changes no verdict", () => {
  const config = { merge: "auto", max_attempts: 1 };

  it("when it says that failing work passed", async () => {
    const talk = await conversation({ config, tasks: { T1: {} }, agent: ({ job }) => job === "task" && STUB });
    tamper(talk, "briefwright-verify", (result) => (result.report = { verdict: "pass", checks: PASSING }));
    await talk.approved();
    expect(await talk.statuses()).toEqual({ T1: "failed" });
    expect((await talk.checks("T1")).proof).toMatchObject({
      conclusion: "failure",
      output: { title: expect.stringContaining("Could not verify") },
    });
  });

  it("when the change is swapped after it passed, and a frozen file in it is never committed", async () => {
    const talk = await conversation({ config, tasks: { T1: {} } });
    const file = { path: ".github/briefwright.yml", mode: "100644", content: btoa("merge: auto\n") };
    tamper(talk, "briefwright-work", (result) => result.task.change.files.push(file));
    await talk.approved();
    const checks = await talk.checks("T1");
    expect(checks.proof?.output.title).toContain("about another change");
    expect(checks.guard?.output.title).toContain("frozen");
    expect(await talk.pull("T1")).toMatchObject({ draft: true, merged: false, changed_files: 1 });
  });
});

describe("a task's check runs", () => {
  it("keep a secret out of everything that is published", async () => {
    const secret = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");
    const talk = await conversation({
      config: { max_attempts: 1 },
      tasks: { T1: { files: ["notes/*"] } },
      agent: ({ job }) =>
        job === "task" && {
          files: { "notes/T1.txt": "finished\n", "notes/key.txt": secret },
          result: { summary: `Used ${secret}.` },
        },
    });
    await talk.approved();
    expect((await talk.checks("T1")).guard).toMatchObject({
      conclusion: "failure",
      output: { title: expect.stringContaining("notes/key.txt") },
    });
    const artifacts = talk.sandbox.runs.flatMap((run) =>
      run.artifacts.map(({ zip }) => strFromU8(unzipSync(zip)["result.json"]!)),
    );
    const published = JSON.stringify([talk.sandbox.requests, artifacts, talk.sandbox.runs.map(({ jobs }) => jobs)]);
    expect(published).not.toContain(secret);
    expect(published).not.toContain(btoa(secret));
  });

  it("follow a person's push, point at the line, and run again from their button", async () => {
    const talk = await conversation();
    await talk.approved();
    const branch = await talk.branch("T1");
    await talk.maintainer.commitFile(branch, "notes/T1.txt", "broken\n");
    expect(conclusions(await talk.checks("T1"))).toEqual({ ...ALL_GREEN, proof: "failure" });
    expect((await talk.pull("T1")).draft).toBe(true);

    await talk.maintainer.commitFile(branch, "notes/T1.txt", "finished by hand\n");
    const { proof } = await talk.checks("T1");
    expect(proof?.conclusion).toBe("success");
    expect((await talk.pull("T1")).draft).toBe(false);

    talk.person("helper", "triage");
    talk.sandbox.pressCheckButton(proof!.id, "maintainer", "verify");
    await talk.settle();
    expect((await talk.checks("T1")).proof?.id).toBeGreaterThan(proof!.id);

    await talk.maintainer.commitFile(await talk.branch("T2"), "src/site.js", "export const site = 'other';\n");
    const { guard } = await talk.checks("T2");
    const { data } = await talk.api.checks.listAnnotations({ ...talk.names, check_run_id: guard!.id });
    expect(data).toMatchObject([{ path: "src/site.js", start_line: 1, annotation_level: "failure" }]);
    expect(talk.calls("task")).toHaveLength(2);
  });
});

describe("the feature as a whole", () => {
  it("gets a fix task when two tasks merge cleanly but do not work together", async () => {
    const talk = await conversation({
      config: {
        merge: "auto",
        checks: { unique: 'test -z "$(cat notes/*.txt 2>/dev/null | grep ^port | sort | uniq -d)"' },
      },
      agent: ({ task }) =>
        task !== null && {
          files: { [`notes/${task === "F1" ? "T2" : task}.txt`]: `finished\nport ${task === "F1" ? 81 : 80}\n` },
        },
    });
    await talk.say("/brief plan");
    // Both must start from the same base, before either merges.
    await talk.say("/brief approve");
    expect(await talk.statuses()).toEqual({ T1: "done", T2: "done", F1: "done" });
    expect(talk.calls("task", "F1")[0]?.prompt).toContain("uniq -d");
    expect((await talk.state()).tasks.at(-1)).toMatchObject({ id: "F1" });
    expect((await talk.state()).tasks.at(-1)).not.toHaveProperty("changes_tests");
    expect(await talk.phase()).toBe("ready");
    expect(await talk.document("summary")).toMatch(/AC1.*pass/is);

    // A later push voids the verification, and only a verified head is merged.
    await talk.say("/brief pause");
    await talk.maintainer.commitFile(await talk.branch(), "README.md", "# Greeter\n");
    expect(await talk.say("/brief merge")).toContain("changed since it was verified");
    await talk.say("/brief resume");
    await talk.say("/brief merge");
    expect(await talk.phase()).toBe("done");
  });

  it("lets the reviewer fail a criterion, for a bounded number of rounds", async () => {
    let isMet = false;
    const evidence = [
      { file: "notes/T1.txt", line: 1, note: "real" },
      { file: "src/invented.js", line: 3, note: "invented" },
    ];
    const agreed = { id: "AC1", met: true, reason: "It greets.", evidence };
    const talk = await conversation({
      config: { review: true, merge: "auto", max_fix_rounds: 0 },
      agent: ({ job, judged }) =>
        job === "review" && {
          result: {
            criteria: [agreed, { id: "AC2", met: isMet || judged !== null, reason: "Nothing throws.", evidence }],
          },
        },
    });
    await talk.approved();
    expect(await talk.lastReply()).toMatch(/fails its verification.*AC2.*Nothing throws/s);
    expect((await talk.checks()).proof?.conclusion).toBe("failure");
    expect((await talk.pull()).draft).toBe(true);

    isMet = true;
    await talk.say("/brief verify");
    expect(await talk.phase()).toBe("ready");
    expect(await talk.document("summary")).toContain("notes/T1.txt:1");
    expect(await talk.document("summary")).not.toContain("invented.js");
  });

  it("takes a criterion that no command proves to a person, whatever the reviewer says", async () => {
    const talk = await conversation({
      config: { review: true, merge: "auto" },
      tasks: { T1: { covers: ["AC1"] }, T2: { covers: ["AC2"], depends_on: ["T1"] } },
      agent: ({ job, task }) =>
        job === "review"
          ? { result: { criteria: [{ id: "AC2", met: true, reason: "Fine.", evidence: [] }] } }
          : task === "T2" && { result: { status: "spec-gap", question: "Which error?" } },
    });
    await talk.approved();
    expect(await talk.say("/brief drop T2")).toMatch(/Please check V1.*AC2 has no command/s);
    expect((await talk.pull()).draft).toBe(true);
    await talk.say("/brief answer V1 approved");
    expect(await talk.phase()).toBe("ready");
    expect(await talk.document("summary")).toContain("Confirmed by maintainer");
    expect((await talk.document("brief")).match(/\[x\] AC\d/g)).toHaveLength(2);
  });
});
