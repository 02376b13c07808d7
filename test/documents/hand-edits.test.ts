// Model-written edits of one brief and one plan.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { amendBrief } from "../../src/documents/amend-brief.ts";
import { lintBrief } from "../../src/documents/lint/brief.ts";
import { lintPlan } from "../../src/documents/lint/plan.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { plainTaskPrompt, proseOfBrief } from "../../src/documents/task-prompt.ts";

const file = (name) => readFileSync(new URL(`../fixtures/hand-edits/${name}.md`, import.meta.url), "utf8");
const [brief, plan] = [file("reference.brief"), file("reference.plan")];
const criteria = (text) => readBrief(text).value!.criteria.map(({ id, text }) => `${id} ${text}`);
const withAC2 = (line) => brief.replace(/- \[x\] AC2.*/, line);

describe("a brief", () => {
  it.each([
    file("b10-struck.brief"),
    file("b11-struck-text.brief"),
    withAC2("~~- [ ] AC2: Refused.~~"),
    withAC2("- [ ] AC2: <del>Refused.</del> (not needed)"),
  ])("loses a criterion that is struck through, and never uses its id again (%#)", (text) => {
    expect(criteria(text)).toEqual(criteria(brief).slice(0, 1));
    expect(criteria(amendBrief(text, { addCriteria: ["New."] })).at(-1)).toBe("AC3 New.");
  });

  it.each([
    ["AC2: It is refused with ~~409~~ 423.", "AC2 It is refused with 423."],
    ["AC2: ~~It is refused.~~ It is allowed twice.", "AC2 It is allowed twice."],
    ["AC2: `~~a~~` is shown struck.", "AC2 `~~a~~` is shown struck."],
  ])("keeps what stands of %j", (line, read) => {
    expect(criteria(withAC2(`- [ ] ${line}`))[1]).toBe(read);
  });

  it("has a nested box as a criterion of its own", () => {
    const added = "AC3 A renewal of a reserved book is refused with 423.";
    expect(criteria(file("b12-nested-new.brief"))).toEqual([...criteria(brief), added]);
  });

  it.each([
    ["b15-one-bold-heading", "non_goals", /Late fees.*Renewing by phone/s],
    ["b20-h3-constraints", "constraints", /No new dependency/],
  ])("%s starts a section, and adds no criterion", (name, section, text) => {
    expect(criteria(file(`${name}.brief`))).toEqual(criteria(brief));
    expect(readBrief(file(`${name}.brief`)).value!.sections[section]).toMatch(text);
  });

  it("warns of a criterion in another section", () => {
    const text = `${file("b20-h3-constraints.brief").replace("- No new dependency.", "$&\n- [ ] AC3: It logs 1 line.")}`;
    expect(lintBrief(text)).toMatchObject([{ rule: "misplaced-criterion" }]);
  });
});

it.each([
  [file("b13-text-under-title.brief"), plan],
  [`${brief}\n## Warning\n\nLeave the database schema alone.\n`, plan],
  [brief, file("p20-notes.plan")],
  [brief, file("p21-notes-end.plan")],
])("text outside the known sections reaches the first task's agent (%#)", (briefText, planText) => {
  const read = readPlan(planText).value!;
  const assignment = { task: read.tasks[0]!, plan: read, criteria: [], builtOn: [], result: "" };
  expect(plainTaskPrompt({ ...assignment, brief: proseOfBrief(readBrief(briefText).value) })).toContain(
    "database schema",
  );
});

it.each([
  ["reference", []],
  ["p08-new-no-id", ["stray-task"]],
  ["p09-new-bullet", ["stray-task"]],
  ["p13-comma-command", ["split-command"]],
  ["p15-files-spaces", ["joined-paths"]],
])("the plan %s gets the warnings %j", (name, rules) => {
  const warnings = lintPlan(file(`${name}.plan`), brief).filter(({ severity }) => severity === "warning");
  expect(warnings.map(({ rule }) => rule)).toEqual(rules);
});

it.each([
  ["verify: [node --test test/renew.test.js]", "verify: [npm test,npm run lint]"],
  ["src/renew.js, test", "docs/user guide.md, src/renew.js, test"],
  ["Export `renew", "- T2: calls this later.\n\n#### Details\n\nExport `renew"],
])("a plan with %j made %j gets no warning", (from, to) => {
  expect(lintPlan(plan.replace(from, to), brief)).toEqual([]);
});
