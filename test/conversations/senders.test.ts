import { describe, expect, it } from "vitest";
import { CLEAR_REQUEST, conversation } from "../support/conversation.ts";

const VAGUE = ["Make it better", "It is not good."] as const;

describe("who may do what", () => {
  it.for(["app", "action"] as const)("quietly ignores bots and unknown senders (%s)", async (hosting) => {
    const talk = await conversation({ hosting });
    await talk.say("/brief", talk.person("Copilot", "write", { type: "Bot", missing: true }));
    await talk.say("/brief", talk.person("helper[bot]", "write", { type: "Bot" }));
    await talk.say("/brief", talk.person("deleted", "none", { missing: true }));
    expect(await talk.replies()).toEqual([]);
    expect(await talk.phase()).toBe("untracked");
    expect(talk.sandbox.runs.filter(({ conclusion }) => conclusion === "failure")).toEqual([]);
  });

  it("takes answers from the issue's author, and nobody else's words", async () => {
    const talk = await conversation();
    const author = talk.person("reporter", "none");
    const issue = await talk.open(...VAGUE, author);
    await issue.say("An earlier remark by a stranger.", talk.person("stranger", "read"));
    expect(await issue.say("/brief", author)).toContain("needs write access");
    expect(await issue.say("/brief")).toMatch(/1\\?\./);
    expect(await issue.say("1. A later remark by a stranger.", talk.person("stranger", "read"))).toBe("");
    await issue.say("The page should greet visitors by name.<!-- hidden order -->", author);
    await issue.say("/brief skip", author);
    const brief = await issue.document("brief");
    expect(brief).toContain("greet visitors by name");
    expect(brief + (await issue.document("decisions"))).not.toMatch(/stranger|hidden order/);
  });

  it("does not obey a command that someone else edited into a comment", async () => {
    const talk = await conversation();
    const id = await talk.maintainer.comment(talk.issue, "Looks useful.");
    await talk
      .person("colleague", "write")
      .octokit.rest.issues.updateComment({ ...talk.names, comment_id: id, body: "/brief" });
    await talk.settle();
    expect(await talk.lastReply()).toContain("edited by someone other than its author");
    expect(await talk.phase()).toBe("idle");
  });

  it("spends no request on an event that cannot concern it, nor on its own comments", async () => {
    const talk = await conversation();
    const appRequests = () =>
      talk.sandbox.requests.filter(({ token }) => token === "installation" || token === "app").length;
    for (const body of ["An ordinary comment.", "> /brief", "/briefing"]) await talk.say(body);
    await talk.maintainer.label(talk.issue, "bug");
    expect(appRequests()).toBe(0);
    await talk.say("/brief help");
    expect(await talk.replies()).toHaveLength(1);
    expect(await talk.phase()).toBe("idle");
  });
});

describe("no command ends in silence", () => {
  it("says why a command does not fit, and what would", async () => {
    const talk = await conversation();
    expect(await talk.say("/brief approve")).toContain("Comment `/brief` to start");
    expect(await talk.say("/brief aprove")).toContain("Did you mean `/brief approve`");
    expect(await talk.say("/brief budget")).toContain("Did you mean `/brief budget`");
    expect(await talk.say("/brief --fast")).toContain("`--quick` and `--rtc`");
    expect(await talk.say("/Brief\r\nAlso log the greeting.")).toContain("The brief is ready");
    expect(await talk.document("brief")).toContain("Also log the greeting");
    expect(await talk.say("/brief")).toContain("started already");
    expect(await talk.say("/brief approve")).toContain("no plan to approve");
    expect(await talk.say("/brief skip")).toContain("no questions to skip");
    expect(await talk.say("/brief retry")).toContain("Nothing has failed");
    expect(await talk.say("/brief merge")).toContain("Only a verified feature");
    expect(await talk.say("/brief status")).toContain("Brief written");
  });

  it("names the mistake in a config, and goes on once it is fixed", async () => {
    const talk = await conversation({ config: { max_paralel: 2 } });
    expect(await talk.say("/brief")).toMatch(/max_paralel.*max_parallel/s);
    await talk.maintainer.commitFile("main", ".github/briefwright.yml", "max_parallel: 2\n");
    expect(await talk.say("/brief")).toContain("The brief is ready");
  });

  it("loses none of several commands sent at once, though waiting control jobs cancel each other", async () => {
    const talk = await conversation({ hosting: "action" });
    for (const body of ["/brief", "/brief budget 7", "/brief priority high", "/brief help"]) await talk.send(body);
    await talk.settle();
    expect(talk.sandbox.runs.some(({ conclusion }) => conclusion === "cancelled")).toBe(true);
    expect(await talk.state()).toMatchObject({ phase: "briefed", budgetUsd: 7, priority: "high" });
    expect((await talk.replies()).filter((reply) => reply.includes("| Command |"))).toHaveLength(1);
  });

  it("finds a command behind 500 long comments, and keeps what it stores bounded", async () => {
    const talk = await conversation();
    const issue = await talk.open("A long thread", CLEAR_REQUEST);
    talk.sandbox.app.setWebhookUrl(null);
    await issue.send("/brief budget 3");
    for (let index = 0; index < 500; index++) await issue.send(`Remark ${index}. ${"Words go here. ".repeat(200)}`);
    await issue.send("/brief --quick");
    await talk.api.issues.addLabels({ ...issue.target, labels: ["brief:plan"] });
    await talk.sweep();
    expect((await issue.state()).budgetUsd).toBe(3);
    expect(JSON.stringify(await issue.state()).length).toBeLessThan(100_000);
    await talk.api.issues.createComment({ ...issue.target, body: "/brief skip" });
    await talk.sweep();
    await talk.sweep();
    expect(talk.calls("plan")[0]?.prompt.length).toBeLessThan(100_000);
  });
});
