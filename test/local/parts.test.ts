import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { configSchema } from "../../src/documents/config.ts";
import { initialState, taskStateSchema } from "../../src/engine/state.ts";
import { agentBilling, interviewBilling } from "../../src/local/billing.ts";
import { LOCAL_URL } from "../../src/local/context.ts";
import { renderMarkdown } from "../../src/local/terminal/markdown.ts";
import { forTerminal } from "../../src/local/terminal/wording.ts";
import { Versions } from "../../src/local/versions.ts";
import { codeBlock, inline, quote } from "../../src/text/escape.ts";
import { briefReadyMessage, proposalMessage } from "../../src/views/documents.ts";
import { mergeRefusedMessage, problemMessage } from "../../src/views/problems.ts";
import { cancelledMessage, readyMessage } from "../../src/views/replies.ts";
import { checkpointMessage, gaveUpMessage, questionMessage } from "../../src/views/tasks.ts";
import { temporaryFolder } from "../support/repository.ts";

const PLAIN = { colour: false, width: Number.POSITIVE_INFINITY, code: (text) => text, link: (url) => url };

describe("the store", () => {
  it("lets one of two writers win, and keeps the files that it did not name", () => {
    const versions = new Versions(temporaryFolder());
    expect(versions.write(0, { "a.json": "1", "issues/1.json": "x" })).toBe(true);
    expect([versions.write(1, { "a.json": "2" }), versions.write(1, { "a.json": "3" })]).toEqual([true, false]);
    expect([versions.read(2, "a.json"), versions.read(2, "issues/1.json"), versions.read(1, "a.json")]).toEqual([
      "2",
      "x",
      "1",
    ]);
  });

  it("refuses a writer whose version has been pruned", () => {
    const versions = new Versions(temporaryFolder());
    for (let version = 0; version < 33; version++) versions.write(version, { a: String(version) });
    expect([versions.write(0, { a: "late" }), versions.write(1, { a: "late" })]).toEqual([false, false]);
    expect([readdirSync(versions.folder).length, versions.read(versions.latest(), "a")]).toEqual([30, "32"]);
  });
});

describe("the billing notice", () => {
  const config = (agent) => configSchema.parse({ agent });
  const both = { ANTHROPIC_API_KEY: "a", CLAUDE_CODE_OAUTH_TOKEN: "b", OPENAI_API_KEY: "c" };

  it.each([
    ["claude", both, ["ANTHROPIC_API_KEY"], "ANTHROPIC_API_KEY"],
    ["claude", { ...both, ANTHROPIC_API_KEY: " " }, ["CLAUDE_CODE_OAUTH_TOKEN"], "OPENAI_API_KEY"],
    ["codex", both, ["OPENAI_API_KEY"], "OPENAI_API_KEY"],
    ["codex", {}, [], undefined],
    [{ command: ["mine"] }, both, Object.keys(both), "ANTHROPIC_API_KEY"],
  ])("for %j with %j", (agent, env, variables, interview) => {
    expect(agentBilling(config(agent), env)).toMatchObject({ variables, ready: variables.length > 0 });
    expect(interviewBilling(config(agent), env)?.variables[0]).toBe(interview);
  });
});

describe("comments in a terminal", () => {
  const task = taskStateSchema.parse({ id: "T1", title: "Greet", pull: 1_000_000_001, instructions: "Look." });
  const state = { ...initialState(7, "Greet"), pull: 1_000_000_000, tasks: [task] };
  const pulls = [
    { number: 1_000_000_000, branch: "briefwright/7-greet" },
    { number: 1_000_000_001, branch: "briefwright/7-greet--T1" },
  ];
  const subject = { project: { root: process.cwd(), home: "" }, state, thread: { pulls }, flags: " --agent codex" };
  const shown = { tasks: [task], findings: [], changes: null, briefDiff: null, limitUsd: 25 };

  it.each([
    [briefReadyMessage(state, LOCAL_URL, ""), "`git show briefwright/7-greet:.briefs/7-greet/brief.md`"],
    [proposalMessage(state, LOCAL_URL, shown), "Approving locks it"],
    [checkpointMessage(state, task, [], LOCAL_URL), "Run `briefwright run 7 --agent codex answer T1 approved`"],
    [questionMessage({ ...task, question: { kind: "credential", text: "Which?" } }), "Export it"],
    [gaveUpMessage(task, null), "The work is on `briefwright/7-greet--T1`"],
    [problemMessage("It broke."), "`briefwright run 7 --agent codex` goes on"],
    [cancelledMessage("of you"), "`briefwright run 7 --agent codex reopen`"],
    [mergeRefusedMessage(state.pull, "No."), "`git merge briefwright/7-greet`"],
    [readyMessage(state), "`git merge briefwright/7-greet`"],
  ])("speak of commands and branches (%#)", (markdown, expected) => {
    const text = forTerminal(markdown, subject as never, PLAIN);
    expect(text).toContain(expected);
    expect(text).not.toMatch(/`\/brief|comment|label|pull request|GitHub|#\d|:\/\/|\*\*/i);
  });

  it("wrap around commands, and stack a table that is too wide", () => {
    const markdown =
      "Now run `git merge a-long-branch` here.\n\n| Task | Proof |\n| --- | --- |\n| T1: a long title | `npm test` |";
    expect(renderMarkdown(markdown, { ...PLAIN, width: 24 })).toBe(
      "Now run\n`git merge a-long-branch`\nhere.\n\nT1: a long title\n    Proof: `npm test`",
    );
  });

  it("show people's text as it is, and pass on no control character", () => {
    const pieces = [
      "\u001b[2J",
      "\u001b]0;x\u0007",
      "\u009b",
      "&#27;",
      "\r",
      "\u202e",
      "<b>",
      "*",
      "_",
      "[a](b)",
      "|",
      "x",
      " ",
    ];
    const hostile = fc.array(fc.constantFrom(...pieces)).map((parts) => parts.join(""));
    fc.assert(
      fc.property(hostile, (text) => {
        for (const markdown of [text, inline(text), quote(text), codeBlock(text)])
          expect(renderMarkdown(markdown, PLAIN)).not.toMatch(/[^\P{Cc}\n\t]|\u202e/u);
      }),
      { seed: 9 },
    );
    const words = "<b>2 * 3</b> [a](b) for @sam in #12 costs $5";
    expect(renderMarkdown(inline(words), PLAIN)).toBe(words);
  });
});
