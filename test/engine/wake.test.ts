import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { wakeFor } from "../../src/engine/wake.ts";
import { jobWouldRun } from "../../src/sandbox/runner/workflow.ts";
import { projectRoot } from "../support/cli.ts";

const workflow = readFileSync(`${projectRoot}templates/workflow.yml`, "utf8");
const common = { repository: { full_name: "sandbox/project" }, sender: { login: "someone", type: "User" } };
const startsRunner = (event, payload) => jobWouldRun(workflow, "control", { event, payload });
const comment = (body) => ({
  ...common,
  action: "created",
  issue: { number: 1, labels: [] },
  comment: { id: 1, body },
});
const pull = (full_name) => ({
  ...common,
  action: "closed",
  pull_request: { head: { ref: "briefwright/1-x--T1", repo: full_name && { full_name } } },
});

const push = (name, message) => ({
  ...common,
  ref: "refs/heads/briefwright/1-x",
  head_commit: { message, committer: { name } },
});

it("the workflow's filter never drops a comment that the parser accepts", () => {
  const pieces = [
    "/brief",
    "/BRIEF",
    "/Br",
    "ief",
    "/brİef",
    "／brief",
    "/brıef",
    "／Ｂｒｉｅｆ",
    "/ＢＲ",
    "ＩＥＦ",
    "ｉｅｆ",
    "\u061c",
    "\u200b",
    "<!-- x -->",
    "\n",
    "\r\n",
    " ",
    "　",
    "> ",
    "`",
    "approve",
  ];
  let accepted = 0;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), (parts) => {
      const payload = comment(parts.join(""));
      if (!wakeFor("issue_comment", payload)) return;
      accepted++;
      expect(startsRunner("issue_comment", payload)).toBe(true);
    }),
    { seed: 1, numRuns: 1500, examples: [[["/Br", "\u200b", "ief"]], [["/Br", "<!-- x -->", "ief"]]] },
  );
  expect(accepted).toBeGreaterThan(50);
});

it.for([
  ["our own pull request", true, "pull_request", pull("sandbox/project")],
  ["a fork's branch with our name", false, "pull_request", pull("someone/project")],
  ["a deleted fork", false, "pull_request", pull(null)],
  ["a person's push", true, "push", push("someone", "Fix it (#3)")],
  ["an edit in the browser", true, "push", push("GitHub", "Update plan.md")],
  ["the push of a merge", false, "push", push("GitHub", "T1: Add it (#3)")],
  ["an ordinary comment", false, "issue_comment", comment("Thanks!")],
  ["a bot's command", false, "issue_comment", { ...comment("/brief"), sender: { login: "Copilot", type: "Bot" } }],
  [
    "another label",
    false,
    "issues",
    { ...common, action: "labeled", issue: { number: 1, labels: [] }, label: { name: "bug" } },
  ],
  [
    "a transferred feature",
    true,
    "issues",
    { ...common, action: "transferred", issue: { number: 1, labels: [{ name: "briefwright" }] } },
  ],
  [
    "an edit of a feature",
    true,
    "issues",
    { ...common, action: "edited", issue: { number: 1, labels: [{ name: "briefwright" }] } },
  ],
  ["an edit of another issue", false, "issues", { ...common, action: "edited", issue: { number: 1, labels: [] } }],
  ["a full-width command", true, "issue_comment", comment("／ｂｒｉｅｆ　ｈｅｌｐ")],
  ["an untracked issue's closing", false, "issues", { ...common, action: "closed", issue: { number: 1, labels: [] } }],
] as const)("%s wakes the engine and a runner: %s", ([, expected, event, payload]) => {
  expect([wakeFor(event, payload) !== null, startsRunner(event, payload)]).toEqual([expected, expected]);
});
