import { describe, expect, it } from "vitest";
import { ALL_GREEN, conclusions, conversation } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";
import { HOSTINGS, inReview } from "../support/review.ts";

const NOTE = "notes/T1.txt";

async function withRelease(talk) {
  const { sha } = (await talk.api.git.getRef({ ...talk.names, ref: "heads/main" })).data.object;
  await talk.api.git.createRef({ ...talk.names, ref: "refs/heads/release/1.x", sha });
  await talk.maintainer.commitFile("main", "unreleased.txt", "not yet\n");
}

const subjectsOf = async (talk) =>
  (await talk.api.repos.listCommits({ ...talk.names, sha: await talk.branch() })).data.map(
    ({ commit }) => commit.message,
  );

describe.each(HOSTINGS)("a feature hosted by the %s", (hosting) => {
  it("that conflicts with its base is not merged, and an agent resolves that before it is verified again", async () => {
    const talk = await inReview({
      hosting,
      tasks: { T1: {} },
      agent: ({ prompt }) => prompt.includes("conflict markers") && { files: { [NOTE]: "theirs\nfinished\n" } },
    });
    expect(await talk.phase()).toBe("ready");
    await talk.maintainer.commitFile(await talk.branch(), "by-hand.txt", "kept\n");
    await talk.settle();
    await talk.maintainer.commitFile("main", NOTE, "theirs\n");
    const before = talk.sandbox.runs.length;
    expect(await talk.say("/brief merge")).toMatch(/did not merge it.*conflicts with `main`.*verified and ready/s);
    const kinds = talk.sandbox.runs.slice(before).flatMap(({ title }) => /1-(\w+)/.exec(title)?.[1] ?? []);
    expect([kinds, conclusions(await talk.checks())]).toEqual([["task", "feature"], ALL_GREEN]);
    await talk.say("/brief merge");
    expect([await talk.phase(), (await talk.maintainer.file("main", NOTE))?.text]).toEqual([
      "done",
      "theirs\nfinished\n",
    ]);
    for (const path of [await talk.path("plan"), "by-hand.txt"])
      expect(await talk.maintainer.file("main", path)).not.toBeNull();
  });

  it("whose CI is red is not ready until an agent or a person has mended that", async () => {
    const talk = await inReview({
      hosting,
      tasks: { T1: {} },
      agent: ({ prompt }) => prompt.includes("Spelling failed") && { files: { [NOTE]: "finished!\n" } },
    });
    await talk.setStatus(undefined, "build", "failure", "Spelling failed");
    expect([await talk.phase(), await talk.statuses()]).toEqual(["ready", { T1: "done", F1: "done" }]);

    await talk.setStatus(undefined, "Check PR title", "failure");
    expect([await talk.phase(), (await talk.pull()).draft]).toEqual(["verifying", true]);
    expect(await talk.say("/brief merge")).toContain("CI fails on it");
    const runs = talk.sandbox.runs.filter(({ event }) => event === "workflow_dispatch").length;
    await talk.setStatus(undefined, "Check PR title", "success");
    expect([await talk.phase(), talk.calls("task").length]).toEqual(["ready", 2]);
    expect(talk.sandbox.runs.filter(({ event }) => event === "workflow_dispatch")).toHaveLength(runs);
  });

  it("is built on another branch, brings nothing of the default branch there, and closes its issue", async () => {
    const talk = await conversation({ hosting, tasks: { T1: {} } });
    await withRelease(talk);
    await talk.say("/brief plan");
    expect(await talk.say("/brief base relaese")).toContain("no branch `relaese`");
    expect(await talk.say("/brief base release/1.x")).toMatch(/built on `release\/1.x`.*The plan is ready/s);
    await talk.say("/brief approve");
    expect(await talk.say("/brief base main")).toContain("can no longer change");

    await talk.maintainer.retarget((await talk.pull()).number, "main");
    expect(await talk.say("/brief merge")).toContain("did not merge it");
    expect((await talk.pull()).base.ref).toBe("release/1.x");
    await talk.say("/brief retry");
    await talk.say("/brief merge");
    const onRelease = async (path) => (await talk.maintainer.file("release/1.x", path)) !== null;
    expect([await onRelease(NOTE), await onRelease("unreleased.txt")]).toEqual([true, false]);
    expect([await talk.phase(), (await talk.api.issues.get(talk.target)).data.state]).toEqual(["done", "closed"]);
    expect(trafficProblems(talk.sandbox)).toEqual([]);
  });

  it("is not merged into another branch that it was pointed at after the merge was decided", async () => {
    const talk = await conversation({ hosting, tasks: { T1: {} } });
    await withRelease(talk);
    await talk.approved();
    const pull_number = (await talk.pull()).number;
    const undo = talk.sandbox.intercept(async (traffic) => {
      if (traffic.kind !== "request" || !JSON.stringify(traffic.body ?? "").includes("createCommitOnBranch")) return;
      undo();
      await talk.api.pulls.update({ ...talk.names, pull_number, base: "release/1.x" });
    });
    expect(await talk.say("/brief merge")).toContain("It points at release/1.x, but was built on main");
    expect(await talk.pull()).toMatchObject({ merged: false, base: { ref: "main" } });
  });

  it("lands in four commits with short documents, in the team's style, and keeps what people wrote", async () => {
    const template =
      "## Description\n\n<!-- Say what. -->\n\n## How was it tested?\n\n## Checklist\n\n- [ ] I read the guide\n";
    const talk = await conversation({
      hosting,
      tasks: { T1: {} },
      files: { ".github/pull_request_template.md": template },
      agent: ({ job }) =>
        job === "task" && {
          files: { [NOTE]: "finished\n" },
          result: { summary: "Reads `a | b`.", deferred: ["Translate it"] },
        },
    });
    for (const path of ["a", "b", "c"]) {
      const message = `fix(${path}): mend it\n\nSigned-off-by: Maintainer <maintainer@localhost>`;
      await talk.api.repos.createOrUpdateFileContents({ ...talk.names, path, content: "", message });
    }
    await talk.say("/brief plan");
    const { number, title, body } = await talk.pull();
    expect(title).toBe("feat: part T1");
    await talk.api.pulls.update({
      ...talk.names,
      pull_number: number,
      body: `Mine.\n\n${body!.replace("[ ]", "[x]")}`,
    });
    expect(await talk.say("/brief approve")).toMatch(/Put off for later.*1\. Translate it/s);

    const pull = await talk.pull();
    expect(pull.body).toMatch(/^Mine\..*## Description.*Reads `a \| b`\..*tested\?.*\| AC1.*\[x] I read the guide/s);
    expect([pull.commits, pull.body!.includes("stays a draft"), pull.requested_reviewers?.length]).toEqual([
      4,
      false,
      1,
    ]);
    for (const message of (await subjectsOf(talk)).slice(0, 4))
      expect(message).toMatch(/^(docs|feat): [a-z].*\nSigned-off-by: [\w-]+\[bot] </s);
    const documents = await Promise.all(["brief", "plan", "decisions", "summary"].map((name) => talk.document(name)));
    expect(documents.map(Boolean)).toEqual([true, true, false, true]);
    expect(documents.join("").trimEnd().split("\n").length).toBeLessThanOrEqual(100);
    expect(documents[3]).toContain("approved_by: maintainer");
    expect(pull.body + (await talk.status())!).not.toContain("decisions.md");
    expect((await talk.state()).backlog).toEqual([]);
    await talk.say("/brief todo 1");
    const [issue] = (await talk.state()).backlog;
    expect((await talk.api.issues.get({ ...talk.names, issue_number: issue! })).data.title).toBe("Translate it");
  });
});

it("takes its base from the config, which is read from the default branch", async () => {
  const talk = await conversation({ config: { base: "release/1.x" } });
  expect(await talk.say("/brief plan")).toContain("there is no such branch");
  await withRelease(talk);
  await talk.say("/brief plan");
  expect((await talk.pull()).base.ref).toBe("release/1.x");
  expect(await talk.maintainer.file(await talk.branch(), "unreleased.txt")).toBeNull();
});
