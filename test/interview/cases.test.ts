// Model-written reductions of real issues and replies.

import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { authorsWords } from "../../src/interview/text/template.ts";
import { workTypeOf } from "../../src/interview/work-type.ts";
import { responseMessage } from "../../src/views/interview.ts";
import { advice, nodeProject, Talk } from "./support.ts";

const issue = (name) => readFileSync(new URL(`../fixtures/issues/${name}.md`, import.meta.url), "utf8");

describe("what a template wrote", () => {
  it("is no criterion", () => {
    const talk = new Talk(issue("form-checkbox")).skip();
    expect(talk.criteria).toEqual(["`shop list --json` should print the orders as a JSON array, and exit with 0."]);
    expect(talk.document).not.toMatch(/Code of Conduct|searched|Before you submit/);
  });

  it("does not stand in for a missing criterion", () => {
    const talk = new Talk(issue("form-checkbox-only-criterion"));
    expect(talk.topics).toContain("example");
    expect(talk.skip().document).not.toMatch(/duplicate|Checklist/);
  });

  it("leaves an untouched report empty", () => {
    expect(authorsWords(issue("template-prompts-left-in").replace(/.*\n/, ""))).toBe("");
    expect(new Talk(issue("template-prompts-left-in")).topics).toEqual(
      expect.arrayContaining(["reproduction", "expected"]),
    );
  });

  it("does not make a vague report clear by its headings", () => {
    expect(new Talk(issue("vague-with-headings")).comment).toMatch(/error.*version.*device/);
  });

  it("is subtracted by the repository's own Markdown template", () => {
    const template =
      "---\nname: Bug\n---\n## Story\nWalk us through it, step by step.\n## Setup\n- Shell:\n- Theme: light or dark";
    const body =
      "## Story\nWalk us through it, step by step.\nSaving drops the tags.\n## Setup\n- Shell:\n- Theme: light or dark";
    expect(authorsWords(body, { ".github/ISSUE_TEMPLATE/bug.md": template })).toBe("## Story\nSaving drops the tags.");
    expect(authorsWords(body, { "README.md": template })).toContain("Walk us");
  });

  it("is subtracted by the repository's own form, which keeps a ticked choice", () => {
    const form = `body:
  - { type: checkboxes, attributes: { options: [{ label: This report concerns the desktop app }, { label: Linux }, { label: Windows }] } }
  - { type: textarea, attributes: { label: Sample, value: "# your sample" } }
  - { type: dropdown, attributes: { options: [Low, High] } }`;
    const body =
      "### Where\n\n- [X] This report concerns the desktop app\n- [X] Linux\n- [ ] Windows\n\n### Sample\n\n```js\n# your sample\n```\n\n### Urgency\n\nHigh";
    const files = { ".github/ISSUE_TEMPLATE/bug.yml": form, ".github/ISSUE_TEMPLATE/broken.yml": "body: [" };
    expect(authorsWords(body, files)).toBe("### Where\n\n- [X] Linux\n\n### Urgency\n\nHigh");
    const repository = { paths: nodeProject.paths, files: { ...nodeProject.files, ...files } };
    expect(new Talk(`Tags vanish\n${body}`, { repository }).skip().document).not.toMatch(/desktop|Windows/);
  });

  it("is not found in the author's own boxes and code", () => {
    const body = "- [ ] I can undo an archive\n- [x] The menu has an entry\n\n```\n### Logs\n\n\nN/A\n```";
    expect(authorsWords(body)).toBe(body);
  });
});

describe("the kind of work", () => {
  it.each([
    ["Till aborted\nI get this error when I open it.", "bug"],
    ["Wrong button\nSteps:\n1. Open a sale\n2. Scroll", "bug"],
    ["[BUG] Totals\nIt would be nice if they added up.", "bug"],
    ['parse drops the minutes\n`parse("1h30m")` returns 3600. It should return 5400.', "bug"],
    ["A hint for missing paper\n### Describe the feature\nPrinting fails without a hint. Today it crashes.", "feature"],
    ['join_words cannot say "nor"\nIt always writes "and". Could it take the word as an option?', "feature"],
    ['No gap before the unit\n`size(3000)` returns "3 kB". It should return "3kB" with a new option.', "feature"],
    ["The width is not honoured in plain mode", "bug"],
    ["Odd output\n**Describe the bug you met:**\nLines are doubled.", "bug"],
    ["Intermittent failure in feature_fees.py", "bug"],
    ["Totals look wrong\nCan we make this better?", "bug"],
    ["Fix typo in the README", "docs"],
    ["Greet visitors\nAdd `greet(name)`. With no name it throws a `RangeError`.", "feature"],
    ["A greeting\nAcceptance criteria:\n- `greet()` throws a `RangeError`", null],
    ["Tables cannot be nested", null],
    ["Export fails for large files\nIt would be nice to stream them.", null],
  ])("of %j is %s", (text, type) => {
    const [title, ...body] = text.split("\n");
    expect(workTypeOf(title!, body.join("\n"))).toBe(type);
  });

  it("is not called a fix when it is unknown", () => {
    expect(new Talk("Tables cannot be nested").skip().document).not.toMatch(/Fix|type: bug|reproduc/);
    expect(new Talk("Tables cannot be nested").skip().sections.assumptions).toContain("counts as a feature");
  });
});

/** Asks for the format (CSV, JSON or PDF), a check, and the scope. */
const asked = () => new Talk("Add export of orders");
const picks = ({ answers }: Talk) => answers.map((each) => "abc"[each.picks[0] ?? -1] ?? each.words).join(" ");
const response = ({ step }: Talk) =>
  step.kind === "wait" && step.response ? responseMessage(step.response, (words) => `/brief ${words}`) : "";

describe("a reply that answers no question", () => {
  it.each([
    ["Thanks! I'll discuss with the team on Monday and come back to you.", /^$/],
    ["+1, we need this too", /^$/],
    ["@colleague do you know which format accounting wants? I think they said Excel.", /^$/],
    ["Same here. Would be great to have!", /^$/],
    ["OK. Let me check with finance first.", /^$/],
    [
      "Can you explain question 2? I don't get what you are asking for here, and which option would be the cheapest for us to go with",
      /cannot answer.*Question 2.*same numbers: 1, 2, 3/s,
    ],
    ["1. Let me check with finance.", /^$/],
    ["2. What do you mean by that?", /Question 2/],
    ["Never mind, we don't need this anymore. Please close.", /\/brief cancel/],
    ["no", /^Which question/],
    ["Pour la 1 c'est b, le reste comme recommandé", /^Which question/],
    ["1x 2y", /^Which question/],
    ["hmm not sure about 1, what would you suggest?", /If in doubt, take `1a`/],
    [
      "Our office moved to the third floor last week and half of the people are still unpacking boxes, so it is all a little slow over here at present.",
      /^Which question/,
    ],
  ])("settles none and enters no section: %j", (reply, said) => {
    const talk = asked().reply(reply);
    expect(talk.step).toMatchObject({ kind: "wait", unanswered: [1, 2, 3] });
    expect(response(talk)).toMatch(said);
    expect(talk.skip().done).toEqual(asked().skip().done);
  });

  it("is answered by a scripted model, which can also place what the rules cannot", () => {
    const talk = asked();
    talk.options.advice = advice({ response: "It asks how you would try it." });
    expect(response(talk.reply("What is question 2 about?"))).toMatch(/^It asks how.*1, 2, 3/s);
    talk.options.advice = advice({ answered: [3] });
    expect(talk.reply("Älä koske laskutukseen").answers).toMatchObject([{ question: { topic: "scope" } }]);
  });
});

describe("an answer in an unusual form", () => {
  it.each([
    ["second option for the first one, defaults for the rest", "b a a"],
    [
      "- [x] b) The format is JSON, for other programs.\n- [x] a) A new automated test\n- [x] b) Existing behaviour stays as it is, but a new dependency is fine.",
      "b a b",
    ],
    ["- [ ] a) The format is CSV\n- [x] b) The format is JSON\n2a 3a", "b a a"],
    ["JSON bitte, sonst wie empfohlen.\n\nMit freundlichen Grüßen\nVorname Nachname\nBeispiel GmbH | Einkauf", "b a a"],
    ["not csv, we need xlsx. rest is ok", "not csv, we need xlsx. a a"],
    ["1a 2a 3a\n\nEDIT: sorry, 1b not 1a", "b a a"],
    ["~~1a~~ 1b 2a 3a", "b a a"],
  ])("%j is %s", (reply, read) => {
    const talk = asked().reply(reply);
    expect(picks(talk)).toBe(read);
    expect(talk.document).not.toMatch(/Vorname|GmbH|EDIT|sorry|1a|rest is|\[x\]|is CSV/);
  });

  it("that rules one option out is asked for one of the others", () => {
    const talk = asked().reply("1: anything but a\n2: a\n3: a");
    expect(talk.questions).toMatchObject([{ options: [expect.stringMatching(/JSON/), expect.stringMatching(/PDF/)] }]);
    expect(talk.skip().sections.assumptions).toMatch(/not “The format is CSV/);
    expect(talk.document).not.toContain("Assumed: The format is CSV");
  });
});
