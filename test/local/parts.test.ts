import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { configSchema } from "../../src/documents/config.ts";
import { initialState, taskStateSchema } from "../../src/engine/state.ts";
import { agentBilling, interviewBilling } from "../../src/local/billing.ts";
import { renderMarkdown } from "../../src/local/terminal/markdown.ts";
import { terminalWords } from "../../src/local/terminal/words.ts";
import { Versions } from "../../src/local/versions.ts";
import { codeBlock, inline, quote } from "../../src/text/escape.ts";
import { noticeText } from "../../src/views/put-into-words.ts";
import { temporaryFolder } from "../support/repository.ts";

const PLAIN = { colour: false, width: Number.POSITIVE_INFINITY };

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
  const task = taskStateSchema.parse({ id: "T1", title: "Greet", pull: 2, instructions: "Look." });
  const state = { ...initialState(7, "Greet"), pull: 1, tasks: [task] };
  const pulls = [
    { number: 1, branch: "briefwright/7-greet" },
    { number: 2, branch: "briefwright/7-greet--T1" },
  ];
  const subject = { project: { root: process.cwd(), home: "" }, state, thread: { pulls }, flags: " --agent codex" };
  const view = { state, facts: { config: configSchema.parse({}) }, host: terminalWords(subject as never) };
  const shown = (notice) => renderMarkdown(noticeText(notice, view as never), PLAIN);
  const asking = (kind, text) => ({ kind: "question", task: { ...task, question: { kind, text } } });
  const brokenRun = { kind: "run-empty", run: { kind: "plan" }, runId: 3, stop: "It broke." };

  it.each([
    [{ kind: "brief-ready", briefText: "" }, "`git show briefwright/7-greet:.briefs/7-greet/brief.md`"],
    [{ kind: "proposal", tasks: [task], findings: [], changes: null, mends: [] }, "Approving locks it"],
    [{ kind: "checkpoint", task, builtOn: [] }, "Run `briefwright run 7 --agent codex answer T1 approved`"],
    [asking("credential", "Which?"), "Export it"],
    [{ kind: "gave-up", task }, "The work is on `briefwright/7-greet--T1`"],
    [{ kind: "problem", problem: brokenRun }, "`briefwright run 7 --agent codex` goes on"],
    [{ kind: "cancelled", reason: { kind: "split" } }, "`briefwright run 7 --agent codex reopen`"],
    [{ kind: "merge-refused", pull: state.pull, message: "No." }, "`git merge briefwright/7-greet`"],
    [{ kind: "ready" }, "`git merge briefwright/7-greet`"],
  ])("speak of commands and branches (%#)", (notice, expected) => {
    const text = shown(notice);
    expect(text).toContain(expected);
    expect(text).not.toMatch(/`\/brief|comment|label|pull request|GitHub|#\d|:\/\/|\*\*/i);
  });

  it("leave an agent's question as it was asked", () => {
    const question = "Should the help say Push a fix, or reply with `/brief retry`?";
    expect(shown(asking("spec-gap", question))).toContain(question);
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
