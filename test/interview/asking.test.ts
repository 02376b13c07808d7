import { describe, expect, it } from "vitest";
import { contextPaths } from "../../src/interview/repository.ts";
import { openRisks, riskOf } from "../../src/interview/risk.ts";
import { scoreOf } from "../../src/interview/score.ts";
import { clear, fullVideoCall, vague, videoCall } from "./requests.ts";
import { advice, emptyProject, everywhere, nodeProject, Talk } from "./support.ts";

const ACCEPT = "Go with your recommendations.";
const withFile = (path, text) => ({
  paths: [...nodeProject.paths, path],
  files: { ...nodeProject.files, [path]: text },
});

describe("whether to ask", () => {
  it.each(Object.entries(clear))("asks nothing about %s", (_, issue) => {
    expect(new Talk(issue).topics).toEqual([]);
    expect(new Talk(issue.replaceAll("\n", "\r\n")).done.score.ambiguity).toBeLessThanOrEqual(0.25);
  });

  it.each(Object.entries(vague))("asks about %s, and is content with two rounds of picks", (_, issue) => {
    const talk = new Talk(issue);
    expect(talk.questions.length).toBeGreaterThan(1);
    expect(talk.always(ACCEPT).step.kind).toBe("done");
    expect(talk.interview.rounds.length).toBeLessThanOrEqual(2);
    expect(talk.everyTopic).toEqual([...new Set(talk.everyTopic)]);
  });

  it("is not fooled by repetition", () => {
    expect(new Talk(`Improve search\n${"Search should list results.\n".repeat(40)}`).step.kind).toBe("ask");
  });
});

describe("modes", () => {
  it.each([
    ["standard", { goal: 0.3, constraints: 0.2, risk: 0.2, environment: 0.15, success: 0.15 }],
    ["quick", { goal: 0.3, constraints: 0.2, risk: 0.2, environment: 0.15, success: 0.15 }],
    ["rtc", { goal: 0.25, constraints: 0.2, risk: 0.25, environment: 0.15, success: 0.15 }],
  ] as const)("weighs the dimensions in %s mode", (mode, weights) => {
    for (const [dimension, weight] of Object.entries(weights))
      expect(scoreOf({ ...everywhere(1), [dimension]: 0 }, 0, mode).ambiguity).toBe(weight);
  });

  it.each([
    ["standard", 5, 0.25],
    ["quick", 1, 0.25],
    ["rtc", 8, 0.15],
  ] as const)("stops after the rounds of %s mode, says what is open, and waits", (mode, rounds, threshold) => {
    const questions = ["colour", "size", "shape", "sound", "weight", "price", "name", "owner", "place"].map(
      (topic) => ({
        topic,
        dimension: "goal" as const,
        text: `Which ${topic}?`,
        options: [`The usual ${topic}.`],
        recommended: 0,
      }),
    );
    const talk = new Talk(vague["a wish"], {
      mode,
      questionsPerRound: 1,
      advice: advice({ clarity: everywhere(0), questions }),
    }).always("1a");
    expect(talk.interview.rounds.filter(({ isOvertime }) => !isOvertime)).toHaveLength(rounds);
    expect(talk.step).toMatchObject({ kind: "stuck", threshold });
    expect(talk.comment).toMatch(/1\. Which \w+\?[^]*`\/brief skip`/);
    expect(talk.skip().sections.assumptions).toContain("not answered");
  });

  it("takes an answer after the last round", () => {
    const talk = new Talk(vague["a wish"], { mode: "quick", questionsPerRound: 1 }).reply("1a");
    expect(talk.step.kind).toBe("stuck");
    talk.reply('1. Choosing "Dark" in Settings turns the background black.\n2. No new dependencies.');
    expect(talk.criteria).toEqual(['Choosing "Dark" in Settings turns the background black.']);
  });

  it("names the unclear dimensions when it has run out of questions", () => {
    const talk = new Talk(clear["a small function"], { advice: advice({ clarity: everywhere(0) }) }).always(ACCEPT);
    expect(talk.comment).toContain("1. Still unclear: the goal");
  });

  it("asks up to four questions in quick mode", () => {
    expect(new Talk(vague["a service"], { mode: "quick" }).questions).toHaveLength(4);
  });

  it.each([1, 2, 3])("asks no more than %i a round when so configured", (questionsPerRound) => {
    const talk = new Talk(videoCall, { mode: "rtc", questionsPerRound }).always(ACCEPT);
    expect(Math.max(...talk.interview.rounds.map(({ questions }) => questions.length))).toBe(questionsPerRound);
    expect(talk.step.kind).toBe("done");
  });

  it("settles five more topics in rtc mode, and only there", () => {
    const topics = ["latency", "browsers", "signalling", "fallback", "firewalls"];
    expect(new Talk(videoCall, { mode: "rtc" }).always(ACCEPT).everyTopic.slice(0, 5)).toEqual(topics);
    expect(new Talk(videoCall).always(ACCEPT).everyTopic).not.toContain("latency");
    expect(new Talk(fullVideoCall, { mode: "rtc" }).topics).toEqual([]);
    expect(new Talk(fullVideoCall.replace(/- Latency.*/, ""), { mode: "rtc" }).topics).toEqual(["latency"]);
  });
});

describe("risk", () => {
  it.each([
    ["Store the password", 0.3],
    ["Push over a WebSocket", 0.3],
    ["Add caching", 0.2],
    ["Post to Slack", 0.2],
    ["Cache passwords in S3 over a WebSocket", 1],
    ["I sync my branch with main", 0],
    ["Store the password, hashed", 0],
  ])("in “%s” is %d", (text, risk) => {
    expect(riskOf(openRisks(text))).toBe(risk);
  });

  it("holds rtc mode at 0.4 or more, however clear the request is", () => {
    const options = { advice: advice({ open_risks: ["state", "external"] }) };
    const talk = new Talk(fullVideoCall, { ...options, mode: "rtc" });
    expect(talk.topics).toEqual(["state", "external"]);
    expect(talk.comment).toMatch(/Ambiguity \*\*0\.00\*\*.*Unmitigated risk \*\*0\.40\*\* \(target < 0\.4\)/);
    expect(talk.reply("1a 2a").done.score.risk).toBe(0);
    expect(new Talk(fullVideoCall, options).step.kind).toBe("done");
  });

  it("is raised with someone who is being asked anyway", () => {
    expect(new Talk(vague["a service"]).topics).toContain("security");
  });
});

describe("contradictions", () => {
  const saying = (...lines) => new Talk([clear["a feature with a checklist"], "## Requirements", ...lines].join("\n"));

  it.each([
    ["Archived projects must appear in search.", "Archived projects must not appear in search."],
    ["The list shows at most 20 projects.", "The list shows at most 50 projects."],
    ["The export includes archived projects.", "The export excludes archived projects."],
  ])("block a clear request: “%s” and “%s”", (first, second) => {
    const talk = saying(first, second);
    expect(talk.questions).toMatchObject([{ topic: "conflict", about: [first, second] }]);
    expect(talk.reply("1a").criteria).toContain(first);
    expect(talk.criteria).not.toContain(second);
  });

  it.each([
    ["Admins can delete a project.", "Guests cannot delete a project."],
    ["The list shows archived projects when the filter is on.", "The list does not show archived projects by default."],
    ["A missing project returns 404.", "A missing token returns 401."],
  ])("are not seen in “%s” and “%s”", (first, second) => {
    expect(saying(first, second).topics).toEqual([]);
  });

  it("include a criterion that was ruled out, and a comment against the issue", () => {
    expect(saying("Archiving several projects at once takes one click.").topics).toEqual(["conflict"]);
    const thread = ["Tasks in an archived project must not be read-only."];
    expect(new Talk(clear["a feature with a checklist"], { thread }).topics).toEqual(["conflict"]);
  });

  it("keep both sides if both hold, and the later one if nobody says", () => {
    const sides = ["The list shows at most 20 projects.", "The list shows at most 50 projects."];
    expect(saying(...sides).reply("1c").criteria).toEqual(expect.arrayContaining(sides));
    for (const talk of [saying(...sides).skip(), saying(...sides).reply("no idea")]) {
      expect(talk.criteria.filter((text) => sides.includes(text))).toEqual([sides[1]]);
      expect(talk.sections.assumptions).toContain("the later one holds");
    }
  });
});

describe("what is never asked", () => {
  const asked = (issue, options = {}) => new Talk(issue, options).always(ACCEPT).everyTopic;

  it("what the issue, the command or the thread says", () => {
    expect(asked("Add an export")).toContain("format");
    expect(asked("Add an export\nAs CSV.")).not.toContain("format");
    expect(asked("Add an export", { request: "as CSV" })).not.toContain("format");
    expect(asked("Add an export", { thread: ["Finance wants CSV."] })).not.toContain("format");
    expect(asked("Add slugify", { thread: [clear["a small function"]] })).toEqual([]);
  });

  it("what a manifest or the tree says", () => {
    expect(asked(vague["a wish"], { repository: emptyProject })).toContain("tests");
    expect(asked(vague["a wish"])).not.toContain("tests");
    expect(asked(vague["a wish"], { repository: { paths: ["go.mod", "main.go"], files: {} } })).not.toContain("tests");
  });

  it.each(["README.md", ".briefs/memory.md"])("what %s says", (path) => {
    const repository = withFile(path, "We support Chrome and Firefox.");
    expect(contextPaths(repository.paths)).toContain(path);
    expect(asked(videoCall, { mode: "rtc", repository })).not.toContain("browsers");
  });
});

describe("what is asked", () => {
  it("is a bug's reproduction first, unless it has one", () => {
    expect(new Talk(vague["a bare bug"], { questionsPerRound: 1 }).topics).toEqual(["reproduction"]);
    const { topics } = new Talk("Saving fails\nSteps:\n1. Open a note\n2. Press Save");
    expect(topics).toContain("expected");
    expect(topics).not.toContain("reproduction");
  });

  it("is aimed at the weakest dimensions", () => {
    const talk = new Talk("Add tags\nPlease add tags to notes.\nNo new dependencies. Nested tags are out of scope.");
    expect(talk.questions.map(({ dimension }) => dimension)).toEqual(["goal", "success"]);
  });

  it("fits the kind of work", () => {
    expect(new Talk(vague["a docs wish"]).topics).toEqual(["outcome", "same-behaviour", "scope"]);
    expect(new Talk(vague["a clean-up"]).topics).toEqual(["outcome", "same-behaviour", "scope"]);
  });

  it("is the proof, when a long request hedges and states no result", () => {
    const hedged = `${clear["a feature in plain statements"]}\nI wonder about totals. Maybe we keep them, or perhaps not.`;
    expect(new Talk(hedged).topics).toContain("example");
  });

  it("is not what a report has said", () => {
    const stale =
      "List not refreshed\nSteps:\n1. Open a list\n2. Press Undo\nExpected: The list is refreshed\nVersion: 2.1";
    expect(new Talk(stale).topics).not.toContain("evidence");
    const remedy = "[Bug]: old parser\nIt has a known flaw.\n### Solution\nUpgrade the parser to 18.3.";
    expect(new Talk(remedy).topics).not.toContain("expected");
  });

  it("is less after a detailed answer", () => {
    const start = () => new Talk("Add slugify", { questionsPerRound: 1 });
    expect(start().reply("For URLs.").step.kind).toBe("ask");
    expect(start().reply(clear["a small function"]).step.kind).toBe("done");
  });

  it("comes with options, the score and what is unclear", () => {
    expect(new Talk(vague["an export"], { questionsPerRound: 1 }).comment).toMatchInlineSnapshot(`
      "A few questions before I write the brief.

      1. Which file format do people need?
         - **a)** The format is CSV with a header row, for spreadsheets. _(recommended)_
         - **b)** The format is JSON, for other programs.
         - **c)** The format is PDF, for reading and printing.

      Reply in your own words, with “go with your recommendations”, or like this: \`1a\`. To go on with assumptions instead: \`/brief skip\`

      Round 1/5 · Ambiguity **0.72** (target ≤ 0.25) · Still unclear: the limits; how to tell that it is done; the goal; the risks"
    `);
  });

  it("quotes people's text as text", () => {
    const { comment } = new Talk("Ping @everyone <img src=x> about #12");
    expect(comment).toContain("everyone");
    expect(comment).not.toMatch(/@everyone|[^\\]<img|#12/);
  });
});
