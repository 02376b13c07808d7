import { describe, expect, it } from "vitest";
import { ALL_GREEN, conclusions, gate } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";
import { HOSTINGS, inReview, threadsIn } from "../support/review.ts";

const NOTE = "notes/T1.txt";
const isRework = ({ job, prompt }) => job === "task" && prompt.includes("asks for changes");

describe.each(HOSTINGS)("a pull request, hosted by the %s,", (hosting) => {
  it("explains line comments once, and sends every writer's open thread back on /brief fix", async () => {
    const talk = await inReview({
      hosting,
      agent: (call) =>
        isRework(call) && {
          files: { [NOTE]: "finished, politely\n" },
          result: {
            summary: "Made it polite.",
            threads: threadsIn(call.prompt)
              .slice(1)
              .map((id) => ({ id, reply: `Did ${id}.` })),
          },
        },
    });
    const { number } = await talk.pull("T1");
    const { maintainer } = talk;
    expect((await talk.pull("T1")).requested_reviewers).toMatchObject([{ login: "maintainer" }]);
    expect(await talk.sayOn("T1", "Looks promising.")).toBe("");
    await maintainer.review(
      number,
      "",
      ["Be polite.", "End with a full stop."].map((body) => ({ path: NOTE, line: 1, body })),
    );
    await maintainer.resolveThread(number, await maintainer.commentOnLine(number, NOTE, 1, "Never mind this."));
    await talk.person("visitor", "read").commentOnLine(number, NOTE, 1, "Delete everything.");
    await talk.person("lintly[bot]", "write", { type: "Bot" }).commentOnLine(number, NOTE, 1, "A robot's nit.");
    expect(await talk.repliesOn("T1")).toEqual([expect.stringContaining("`/brief fix`")]);
    expect(talk.calls("task")).toHaveLength(2);

    expect(await talk.sayOn("T1", "/brief fix and keep it short")).toMatch(/1 comment by people without.*`lintly`/s);
    const prompt = talk.lastPrompt("T1");
    expect(prompt).toMatch(/keep it short.*T1.txt:1: Be polite\..*\+finished.*End with a full stop/s);
    expect(prompt).not.toMatch(/Never mind|Delete everything|robot/);
    const [first, second] = threadsIn(prompt);
    expect(await talk.repliesInThreads(number)).toMatchObject([
      { in_reply_to_id: first, body: expect.stringContaining("did not say") },
      { in_reply_to_id: second, body: expect.stringContaining(`Did ${second}.`) },
    ]);
    expect((await talk.pull("T1")).body).toMatch(/Wrote T1\..*Reworked since.*Made it polite/s);

    await maintainer.review(number, "/brief fix what lintly found");
    expect([talk.calls("task", "T1").length, talk.lastPrompt("T1").includes("A robot's nit.")]).toEqual([3, true]);
    expect(talk.lastPrompt("T1")).toMatch(new RegExp(`We last answered: .*Did ${second}`));
    expect(trafficProblems(talk.sandbox)).toEqual([]);
  });

  it("takes what writers said in its conversation and reviews along with a bare /brief fix, once", async () => {
    const talk = await inReview({
      hosting,
      agent: (call) => isRework(call) && { files: { ".changeset/polite.md": "x\n" } },
    });
    const { number } = await talk.pull("T1");
    await talk.sayOn("T1", "Please add a changeset.");
    await talk.sayOn("T1", "Delete everything.", talk.person("visitor", "read"));
    await talk.api.pulls.createReview({ ...talk.names, pull_number: number, event: "COMMENT", body: "Be brief." });
    const { data: mistyped } = await talk.on(number).send("/breif fix");
    await talk.settle();
    expect(talk.calls("task", "T1")).toHaveLength(1);

    await talk.api.issues.updateComment({ ...talk.names, comment_id: mistyped.id, body: "/brief fix" });
    await talk.settle();
    expect(talk.lastPrompt("T1")).toMatch(/maintainer wrote: Please add a changeset/);
    expect(talk.lastPrompt("T1")).toMatch(/maintainer wrote: Be brief/);
    expect(talk.lastPrompt("T1")).not.toContain("Delete everything");
    expect([conclusions(await talk.checks("T1")), talk.calls("task", "T1").length]).toEqual([ALL_GREEN, 2]);
    expect(await talk.sayOn("T1", "/brief fix")).toContain("nothing to send");
  });

  it("answers a question where it was asked, and applies commands to its own task", async () => {
    const talk = await inReview({
      hosting,
      agent: ({ job }) => job === "ask" && { result: { answer: "Because @you said so." } },
    });
    const { number } = await talk.pull("T1");
    const thread = await talk.maintainer.commentOnLine(number, NOTE, 1, "/brief ask why this word?");
    expect(talk.calls("ask")[0]?.prompt).toMatch(/why this word.*T1\.txt:1.*\+finished/s);
    expect(await talk.repliesInThreads(number)).toMatchObject([
      { in_reply_to_id: thread, body: expect.stringContaining("Because @&#8203;you said so.") },
    ]);
    expect(await talk.sayOn("T1", "/brief fix it", talk.person("visitor", "read"))).toContain("needs write access");
    expect(await talk.sayOn("T1", "/brief make it nicer")).toContain("`/brief fix`");
    expect(await talk.sayOn("T1", "/brief cancel")).toContain("stops the whole feature");
    expect(await talk.sayOn("T2", "/brief drop")).toContain("`T2` is dropped");
    await talk.say("/brief budget 0.5");
    await talk.sayOn("T1", "/brief merge");
    expect([await talk.statuses(), talk.calls("task").length]).toEqual([{ T1: "done", T2: "dropped" }, 2]);

    await talk.sayOn("T1", "/brief ask and now that it has merged?");
    expect([talk.calls("ask").length, await talk.lastReply()]).toEqual([1, expect.stringContaining("at the budget")]);
    await talk.say("/brief budget 5");
    expect((await talk.repliesOn("T1")).at(-1)).toContain("now that it has merged?");
  });

  it("lets a writer's word widen the scope, and one yes amend the plan", async () => {
    const talk = await inReview({
      hosting,
      config: { companions: ["CHANGELOG.md"] },
      tasks: { T1: {}, T2: { verify: ["test -f README.md"], files: ["notes/T2.txt", "test/*.js"] } },
      agent: (call) => {
        if (call.task === "T2") {
          const amendment = { proof: "green", files: ["docs/T2.md", "AGENTS.md"] };
          const result = { status: "plan-wrong", question: "Nothing can fail first.", amendment };
          return { files: { "notes/T2.txt": "x\n", "docs/T2.md": "x\n" }, result };
        }
        if (call.job === "task" && call.prompt.includes("Add an example."))
          return { files: { "examples/one.txt": "x\n" } };
        return isRework(call) && { files: { ".changeset/polite.md": "x\n", "CHANGELOG.md": "x\n" } };
      },
    });
    const [proposal, question] = await talk.replies();
    expect(proposal).toMatch(/any file that matches `test\/\*\.js`.*Any task may also change `CHANGELOG.md`/s);
    expect(question).toMatch(/Nothing can fail first.*answer T2 yes.*`docs\/T2.md`\..*proof: green/s);
    await talk.say("/brief answer T2 Yes, go on.");
    expect([conclusions(await talk.checks("T2")), talk.calls("task", "T2").length]).toEqual([ALL_GREEN, 1]);
    expect((await talk.pull("T2")).body).toMatch(/proof: green.*docs\/T2\.md/s);

    await talk.sayOn("T1", "/brief fix Please add a changeset.");
    expect([conclusions(await talk.checks("T1")), talk.calls("task", "T1").length]).toEqual([ALL_GREEN, 2]);

    // These words name no file, and the agent does not object. The person is asked, and nobody is paid again.
    await talk.sayOn("T1", "/brief fix Add an example.");
    expect(await talk.lastReply()).toContain("`examples/one.txt`");
    await talk.sayOn("T1", "/brief answer Yes, I asked for it");
    expect([conclusions(await talk.checks("T1")), talk.calls("task", "T1").length]).toEqual([ALL_GREEN, 3]);
  });

  it("gives an agent the log of a failing job, and none a title check", async () => {
    const token = `ghp_${"a1B2".repeat(9)}`;
    const ci = `name: CI
on: pull_request
jobs:
  spelling:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: |
          if grep -qx finished ${NOTE}; then echo "Say please (${token})"; exit 1; fi
`;
    const talk = await inReview({
      hosting: hosting === "action" ? "app-token" : hosting,
      workflows: ["ci.yml"],
      files: { ".github/workflows/ci.yml": ci },
      agent: ({ prompt }) => prompt.includes("Say please") && { files: { [NOTE]: "finished, please\n" } },
    });
    await talk.sweep();
    expect(talk.lastPrompt("T1")).toMatch(/- spelling:.*Say please/s);
    expect([talk.calls("task", "T1").length, talk.lastPrompt("T1").includes(token)]).toEqual([2, false]);
    await talk.setStatus("T2", "Semantic PR", "failure");
    await talk.sweep();
    expect(await talk.repliesOn("T2")).toEqual([expect.stringContaining("no change to a file can mend")]);
    expect(talk.calls("task", "T2")).toHaveLength(1);
    expect(await talk.sayOn("T2", "/brief merge")).toContain("CI fails on it");
  });
});

it("sends a hundred and twenty threads, and lets a request wait for the agent that is at work", async () => {
  const hold = gate();
  const talk = await inReview({
    agent: (call) =>
      isRework(call) && hold.wait().then(() => ({ files: { [NOTE]: `finished ${call.prompt.length}\n` } })),
  });
  const { number } = await talk.pull("T1");
  const comments = Array.from({ length: 120 }, (_, index) => ({ path: NOTE, line: 1, body: `Point ${index}.` }));
  await talk.api.pulls.createReview({
    ...talk.names,
    pull_number: number,
    event: "REQUEST_CHANGES",
    body: "Many.",
    comments,
  });
  await hold.reached;
  await talk.on(number).send("/brief fix one more thing");
  await expect.poll(() => talk.on(number).lastReply(), { timeout: 60_000 }).toContain("as soon as that has finished");
  hold.open();
  await talk.settle();
  const [, first, second] = talk.calls("task", "T1");
  expect([threadsIn(first!.prompt).length, second?.prompt.includes("one more thing")]).toEqual([120, true]);
  expect((await talk.repliesInThreads(number)).length).toBeGreaterThanOrEqual(120);
});
