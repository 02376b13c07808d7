import { describe, expect, it } from "vitest";
import { CLEAR_REQUEST, conclusions, conversation, planOf } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";

describe("the brief and its research", () => {
  it("is reviewed before planning, and its topics are researched side by side for the planner", async () => {
    const note = {
      findings: ["Browsers cache greetings."],
      contradictions: [],
      confidence: "high",
      sources: ["src/site.js"],
    };
    const talk = await conversation({
      files: {
        "AGENTS.md": "Use tabs.\n<!-- briefwright:start -->\nFor people's agents.\n<!-- briefwright:end -->\n",
        ".briefs/rules/design.md": "Plan small.",
        ".briefs/rules/build.md": "Build fast.",
      },
      agent: ({ job }) => job === "research" && { result: note },
    });
    await talk.say("/brief");
    const whole = await talk.document("brief");
    await talk.edit("brief", (text) =>
      text
        .replace(/## (Non-goals|Interface contracts)/g, "## Other")
        .replace("- [ ] AC1:", "- [ ] AC1: `GET /greeting` and"),
    );
    expect(conclusions(await talk.checks())).toEqual({ documents: "failure" });
    expect(await talk.say("/brief plan")).toMatch(
      /not ready for planning.*(Non-goals.*Interface contracts|Interface contracts.*Non-goals)/s,
    );

    await talk.edit(
      "brief",
      () => `${whole}\n## Research plan\n\n- local: How is the site named?\n- Do browsers cache? (external)\n`,
    );
    expect(await talk.say("/brief plan")).toMatch(/research that is not done.*How is the site named/s);
    expect(talk.calls("plan")).toEqual([]);
    expect(await talk.say("/brief research")).toMatch(/Research is done.*01-.*02-/s);
    const [first, second] = talk.sandbox.requests.filter(
      ({ route }) => route?.endsWith("/dispatches") || route?.endsWith("/artifacts"),
    );
    expect(second?.route).toBe(first?.route);
    expect(
      talk
        .calls("research")
        .map(({ prompt }) => /repository alone|on the web/.exec(prompt)![0])
        .sort(),
    ).toEqual(["on the web", "repository alone"]);
    const path = (await talk.path("brief")).replace("brief.md", "research/01-local-how-is-the-site-named.md");
    expect((await talk.maintainer.file(await talk.branch(), path))?.text).toMatch(
      /confidence: high.*## Findings.*## Contradictions.*## Sources/s,
    );

    await talk.say("/brief plan --quick");
    expect(talk.calls("plan")[0]?.prompt).toMatch(/Be quick.*Browsers cache greetings.*Use tabs.*Plan small/s);
    expect(talk.calls("plan")[0]?.prompt).not.toMatch(/Build fast|For people/);
    expect(trafficProblems(talk.sandbox)).toEqual([]);
  });
});

describe("the plan", () => {
  it("is revised for lint, for what fails at the base, and for the critic, three times at most", async () => {
    const drafts = [
      planOf({ T1: { depends_on: ["T2"] }, T2: { depends_on: ["T1"], verify: ["true"] } }),
      planOf({
        T1: {
          verify: ["no-such-runner notes"],
          instructions: "Copy the name from `src/missing.js` into the new file notes/T1.txt.",
        },
        T2: { verify: ["grep -q site src/site.js"] },
        T3: { verify: ["sleep 30 && test -e notes/T3.txt"] },
      }),
    ];
    const talk = await conversation({
      config: { timeouts: { command_minutes: 0.03 } },
      agent: ({ job }) =>
        job === "plan"
          ? drafts.length > 0 && { result: { plan: drafts.shift() } }
          : { result: { creep: ["Adds a second note"], gaps: ["Nothing logs"] } },
    });
    expect(await talk.say("/brief plan")).toMatch(
      /Still open after review.*Beyond the brief: Adds a second note.*Missing: Nothing logs/s,
    );
    const reasons = talk.calls("plan").map(({ prompt }) => prompt.split("# Revise it, for these reasons")[1] ?? "");
    expect(reasons).toEqual([
      "",
      expect.stringMatching(/cycle|circle|wait/i),
      expect.stringMatching(/src\/missing\.js.*T1.*cannot start.*T2.*cannot fail.*T3.*did not end/s),
      expect.stringContaining("Adds a second note"),
    ]);
  });

  it("can be split into linked sub-issues when the planner offers that", async () => {
    const parts = ["Greet", "Log"].map((title) => ({ title, body: `${title} visitors.` }));
    const talk = await conversation({
      agent: ({ job }) => job === "plan" && { result: { plan: planOf({ T1: {} }), parts } },
    });
    expect(await talk.say("/brief plan")).toContain("/brief split");
    await talk.say("/brief split");
    const { data } = await talk.api.issues.listSubIssues(talk.target);
    expect(data.map(({ title, body }) => [title, body?.includes("#1")])).toEqual([
      ["Greet", true],
      ["Log", true],
    ]);
    expect(await talk.maintainer.pulls("open")).toEqual([]);
  });

  it("is linted when edited by hand, and only what was shown can be approved", async () => {
    const talk = await conversation({ config: { max_active: 1 }, tasks: { T1: {} } });
    await talk.say("/brief plan");
    const good = await talk.document("plan");
    await talk.edit("plan", (text) => text.replace("- AC2", "- AC9"));
    expect((await talk.checks()).documents).toMatchObject({ conclusion: "failure", output: { annotations_count: 2 } });
    expect(await talk.say("/brief approve")).toContain("cannot be approved");
    await talk.edit("plan", () => good);

    // The approval is sent first, and read only after an edit.
    const undo = talk.sandbox.intercept(({ kind }) => (kind === "request" ? undefined : "drop"));
    await talk.say("/brief approve");
    await talk.edit("plan", (text) => text.replace("Part T1", "Something else"));
    undo();
    await talk.sweep();
    expect(await talk.lastReply()).toContain("changed before your approval was read");
    expect([(await talk.state()).locked, talk.calls("task")]).toEqual([null, []]);
  });
});

describe("contract memory", () => {
  const briefWith = (contracts: string) =>
    `## Goal\n\nUsers.\n\n## Acceptance criteria\n\n- [x] AC1: Lists 2 users.\n\n## Interface contracts\n\n${contracts}\n`;
  const withContracts = (contracts: string) => (text: string) => `${text}\n## Interface contracts\n\n${contracts}\n`;
  const USER = (type: string) => `\`\`\`ts\ninterface User { id: ${type} }\n\`\`\``;

  it("blocks a break of a merged or in-flight contract until a person confirms it", async () => {
    const files = { ".briefs/90-users/brief.md": briefWith(`- GET /users\n\n${USER("number")}`) };
    const talk = await conversation({ files, tasks: { T1: {} } });
    const other = await talk.open("Another", CLEAR_REQUEST);
    await other.say("/brief");
    await other.edit(
      "brief",
      withContracts("- GET /users\n- POST /users\n\n```ts\ninterface Team { size: number }\n```"),
    );
    expect((await other.state()).contractBreaks).toEqual([]);

    await talk.say("/brief");
    await talk.edit("brief", withContracts(`${USER("string")}\n\n\`\`\`ts\ninterface Team { size: string }\n\`\`\``));
    expect(await talk.lastReply()).toMatch(/breaks a contract.*User.*Team.*answer C1 yes/s);
    await talk.say("/brief plan");
    expect(talk.calls("plan")).toEqual([]);
    await talk.say("/brief answer C1 yes");
    await talk.say("/brief approve");
    expect(await talk.document("decisions")).toMatch(/maintainer.*Confirmed breaking a contract/s);
    const memory = await talk.maintainer.file(
      await talk.branch(),
      (await talk.path("brief")).replace("brief.md", "contracts.json"),
    );
    expect(JSON.parse(memory!.text).entities).toHaveLength(2);
  });
});
