// Model-written reductions of real issues, replies and hand edits, through the built CLI. The agent is scripted.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { FOLDER, localProject } from "../local/support.ts";
import { conversation } from "../support/conversation.ts";

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}.md`, import.meta.url));
const edited = (name) => readFileSync(fixture(`hand-edits/${name}`), "utf8");

describe("an issue from a template", () => {
  it.each([
    ["form-checkbox", /^/, /criteria\n\n- \[ \] AC1: [^\n]*--json[^\n]*\n\n/],
    ["form-checkbox-only-criterion", /How would you check that it is done/, /AC1 is taken from the title/],
    ["template-prompts-left-in", /How can I make it happen/, /^# [^\n]*\n\n## Goal/m],
    ["vague-with-headings", /error.*version.*device/, /type: bug/],
  ])("%s", async (name, asked, written) => {
    const { cli } = await localProject({ planned: false });
    expect((await cli(["interview", "--file", fixture(`issues/${name}`), "--skip"])).stdout).toMatch(asked);
    const { stdout: brief } = await cli(["show", "1", "brief"]);
    expect(brief).toMatch(written);
    expect(brief).not.toMatch(/Code of Conduct|searched|duplicate|clear and concise/);
  });
});

describe("a reply to the questions about an export", () => {
  const asked = async (talk) => {
    const issue = await talk.open("Add export of orders", "");
    expect(await issue.say("/brief")).toMatch(/Which file format.*How would you check.*leave alone/s);
    return issue;
  };

  it("that answers none of them settles none and enters no section", async () => {
    const issue = await asked(await conversation());
    for (const [reply, response] of [
      ["Thanks! I'll discuss with the team on Monday and come back to you.", /^$/],
      ["+1, we need this too", /^$/],
      ["@colleague do you know which format accounting wants? I think they said Excel.", /^$/],
      [
        "Can you explain question 2? I don't get what you are asking for here, and which option would be the cheapest for us to go with",
        /cannot answer.*Question 2.*same numbers: 1, 2, 3/s,
      ],
      ["Never mind, we don't need this anymore. Please close.", /\/brief cancel/],
      ["no", /Which question does that answer/],
    ] as const) {
      expect(await issue.say(reply)).toMatch(response);
      expect(await issue.status()).toContain("Still to answer: 1, 2, 3");
    }
    await issue.say("／ｂｒｉｅｆ　ｓｋｉｐ。");
    const brief = await issue.document("brief");
    expect(brief.match(/not answered/g)).toHaveLength(3);
    expect(brief).not.toMatch(/Monday|need this|Excel|cheapest/);
  });

  it("is read in an unusual form, and leaves no litter", async () => {
    const talk = await conversation();
    const JSON_AND_DEFAULTS = /format is JSON.*no dependency is added.*AC1: A new automated test/s;
    for (const [reply, written] of [
      ["second option for the first one, defaults for the rest", JSON_AND_DEFAULTS],
      [
        "- [x] b) The format is JSON, for other programs.\n- [x] a) A new automated test\n- [x] b) Existing behaviour stays as it is, but a new dependency is fine.",
        /format is JSON.*a new dependency is fine.*AC1: A new automated test/s,
      ],
      [
        "JSON bitte, sonst wie empfohlen.\n\nMit freundlichen Grüßen\nVorname Nachname\nBeispiel GmbH | Einkauf",
        JSON_AND_DEFAULTS,
      ],
      ["not csv, we need xlsx. rest is ok", /we need xlsx.*no dependency is added.*AC1: A new automated test/s],
      ["1a 2a 3a\n\nEDIT: sorry, 1b not 1a", JSON_AND_DEFAULTS],
    ] as const) {
      const issue = await asked(talk);
      expect(await issue.say(reply)).toContain("The brief is ready");
      const brief = await issue.document("brief");
      expect(brief).toMatch(written);
      expect(brief).not.toMatch(/Vorname|GmbH|EDIT|sorry|rest is|\[x\]|is CSV/);
    }
    const narrowed = await (await asked(talk)).say("1: anything but a\n2: a\n3: a");
    expect(narrowed).toMatch(/ruled one out.*JSON.*PDF/s);
    expect(narrowed).not.toContain("CSV");
  });
});

describe("a hand edit", () => {
  function projectWith(name: string) {
    const [brief, plan] = name.startsWith("b") ? [name, "reference"] : ["reference", name];
    const files = { [`${FOLDER}/brief.md`]: edited(`${brief}.brief`), [`${FOLDER}/plan.md`]: edited(`${plan}.plan`) };
    return localProject({ files });
  }

  it.each([
    ["b10-struck", /AC2/],
    ["b11-struck-text", /AC2/],
    ["b12-nested-new", /AC3/],
    ["p08-new-no-id", /stray-task/],
    ["p09-new-bullet", /stray-task/],
    ["p13-comma-command", /split-command/],
    ["p15-files-spaces", /joined-paths/],
  ])("%s is reported by lint", async (name, finding) => {
    const { cli } = await projectWith(name);
    expect(JSON.stringify((await cli(["lint", FOLDER, "--json"])).json().findings)).toMatch(finding);
  });

  it.each([
    ["b13-text-under-title", /database schema/],
    ["p20-notes", /database schema/],
    ["p21-notes-end", /database schema/],
    ["b15-one-bold-heading", /Non-goals[^#]*Renewing by phone/],
    ["b20-h3-constraints", /Constraints[^#]*No new dependency/],
  ])("%s reaches the first task's agent", async (name, text) => {
    const { cli, agent } = await projectWith(name);
    await cli(["run", FOLDER, "--yes", "--task", "T1"]);
    expect(agent.calls.find(({ task }) => task === "T1")?.prompt).toMatch(text);
  });
});
