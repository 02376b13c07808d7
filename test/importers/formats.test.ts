import { describe, expect, it } from "vitest";
import { lintPlan } from "../../src/documents/lint/plan.ts";
import { writeBrief } from "../../src/documents/write-brief.ts";
import { writePlan } from "../../src/documents/write-plan.ts";
import { ImportError, sourcePaths } from "../../src/importers/import.ts";
import { edited, fixtures, importAt, importText } from "./support.ts";

const graph = ({ tasks }) =>
  tasks.map(({ id, steps, depends_on }) => `${id} ${steps.join(",")} <${depends_on.join(",")}`);
const rules = ({ warnings }) => warnings.map(({ rule, line }) => `${rule}:${line}`);
const PLAN_1 = "gsd/02-loans/02-01-PLAN.md";
const PLAN_2 = "gsd/02-loans/02-02-PLAN.md";

describe("GSD", () => {
  const phase = importAt("./gsd/02-loans/");

  it("makes a task of each plan, cut at its checkpoints", () => {
    expect(graph(phase)).toEqual(["T1 02-01.1,02-01.2 <", "T2 02-02.1 <T1", "T3 02-02.2 <T2", "T4 02-02.3 <T3"]);
    expect(phase.tasks.map(({ kind }) => kind)).toEqual(["auto", "decision", "auto", "human-verify"]);
    expect(phase.steps[0]).toMatchObject({ title: "Add dueDate", source: { file: PLAN_1, line: 39 } });
    expect(phase.warnings).toEqual([]);
  });

  it("carries files, commands, must-haves and text, into a plan that is fit to run", () => {
    const [first, decision] = phase.plan!.tasks;
    expect(first).toMatchObject({
      files: ["src/loans.js", "test/loans.test.js"],
      verify: ["node --check src/loans.js", "node --test test/loans.test.js"],
      covers: ["AC1"],
      must_haves: {
        truths: ["`dueDate` is 21 days after the loan starts"],
        artifacts: [{ path: "src/loans.js", exports: ["dueDate"], min_lines: 3 }],
        key_links: [{ from: "test/loans.test.js", to: "src/loans.js", pattern: "dueDate\\(" }],
      },
    });
    expect(first!.instructions).toContain("days < 21 && the book is out, show `<Badge late={false} />`");
    expect(first!.instructions).toContain("Read `src/books.js`");
    expect(first!.instructions).not.toMatch(/home\/author|\.tool/);
    expect(decision!.instructions).toMatch(/Letter[^]*Costs more[^]*Postcard/);
    expect(lintPlan(writePlan(phase.plan!), writeBrief(phase.brief!))).toEqual([]);
  });

  it.each(['["02-01"]', "\n  - 02-01-PLAN.md", "[02-loans-01]", "'01'", "[plan-01]", "[2.1]"])(
    "finds the dependency %j",
    (written) => {
      const imported = importAt("gsd/02-loans", edited(PLAN_2, "[1]", written));
      expect([graph(imported), imported.warnings]).toEqual([graph(phase), []]);
    },
  );

  it("warns of a dependency that was not given", () => {
    expect(rules(importAt(PLAN_2))).toEqual(["unknown-dependency:5"]);
  });

  it("orders plans that name no dependencies by wave, or else by number", () => {
    const second = (to) =>
      importAt("gsd/02-loans", edited(PLAN_2, "wave: 2\ndepends_on: [1]", to)).tasks[1]!.depends_on;
    expect([second("wave: 2"), second("wave: 1"), second("type: fix")]).toEqual([["T1"], [], ["T1"]]);
  });

  it("leaves out a plan that has its summary", () => {
    const { plan } = importAt("gsd/02-loans", { ...fixtures, "gsd/02-loans/02-01-SUMMARY.md": "# Done" });
    expect(plan!.tasks.map(({ id, depends_on }) => [id, ...depends_on])).toEqual([["T2"], ["T3", "T2"], ["T4", "T3"]]);
  });

  it.each([
    [
      "an unclosed code block",
      "<task><action>\n```js\nx\n</action>\n</task>\n<task><action>\n```\ny\n```\n</action></task>",
    ],
    ["an unclosed task", "<task><name>One</name>\n<task><name>Two</name></task>"],
    ["attributes over several lines", '<task\n  name="a > b"\n  type="auto">x</task>\n- <TASK id=2>y</TASK>'],
    ["tasks that are all in a code block", "<objective>x</objective>\n```xml\n<task>a</task>\n<task>b</task>\n```"],
  ])("finds both tasks despite %s", (_, text) => {
    expect(importText(text).steps).toHaveLength(2);
  });
});

describe("commands", () => {
  const commandsIn = (verify) =>
    importText(`<task>\n<files>web/a.js</files>\n<verify>${verify}</verify>\n</task>`).tasks[0]!.verify;

  it.each([
    ["cargo check passes", "cargo check"],
    ["Build succeeds: go build ./...", "go build ./..."],
    ["1. Run `npx tsc --noEmit` and see no errors", "npx tsc --noEmit"],
    ["<automated>npm run build &amp;&amp; npm test</automated>", "npm run build && npm test"],
    ['cd "C:\\Users\\author\\My Site" && npm test', "npm test"],
    ["cd ~/code/shop/web && npm test", "cd web && npm test"],
    ["\n```bash\ncd /home/author/shop\nsource env/bin/activate\npytest\n```\n", "source env/bin/activate\npytest"],
    ["\n```bash\ncd web \nnpm run lint\nnpm test\n```\n", "cd web && npm run lint && npm test"],
    ["<automated>shelf --check data/a.csv</automated>", "shelf --check data/a.csv"],
  ])("reads %j", (verify, command) => {
    expect(commandsIn(verify)).toEqual([command]);
  });

  it.each([
    "All tests pass",
    "make sure that it works",
    "test the login by hand",
    "go to the settings page",
    "find the line that fails",
    "git log shows one commit",
    "cargo run, then press every key",
    "grep -c old a.py returns 0",
    "`grep -r old src` should return nothing",
    "`npm test` fails, since nothing is built yet",
    "Start `npm run dev` and look at the page",
    "npm test (expect two failures)",
    "npm test 全部通过",
    "<automated>MISSING - an earlier plan must write the test</automated>",
    "<automated>npm test 2>&1 | grep -E '(FAIL|Error)'</automated>",
  ])("does not run %j", (verify) => {
    expect(commandsIn(verify)).toEqual([]);
  });
});

describe("lists of checkboxes", () => {
  it("reads Spec Kit by phase, in the stated order, with the spec as its brief", () => {
    const imported = importAt("speckit/004-holds/tasks.md");
    expect(graph(imported)).toEqual(["T1 T001 <", "T2 T002,T003,T003a <T1", "T3 T004 <T1", "T4 T005 <T2,T3"]);
    expect(imported.steps.filter(({ parallel }) => parallel).map(({ id }) => id)).toEqual(["T003"]);
    expect(imported.plan!.tasks).toMatchObject([
      { id: "T2", depends_on: [], files: ["src/rules.js"], verify: ["npm test -- holds"], covers: ["AC1"] },
      { id: "T3", depends_on: [], files: ["src/cancel.js"], verify: [], covers: ["AC2"] },
      { id: "T4", files: ["README.md"] },
    ]);
    expect(imported.plan!.tasks[0]!.instructions).toMatch(
      /^Already done.*T002\.[^]*joins the queue[^]*which hold is in the way/,
    );
    expect(imported.brief).toMatchObject({
      title: "Holds on books",
      sections: { non_goals: "- Holds at other branches" },
    });
    expect(importAt("speckit/004-holds")).toEqual(imported);
  });

  it("reads Kiro by parent, whether or not the children are indented", () => {
    const imported = importAt("kiro/fines");
    expect(graph(imported)).toEqual(["T1 1.1,1.2 <", "T2 2.1,2.10 <T1", "T3 3 <T2"]);
    expect(imported.plan!.tasks).toMatchObject([
      { files: ["test/fines.test.js"], covers: ["AC2"] },
      { covers: ["AC3"] },
      {},
    ]);
    expect(imported.plan!.tasks[0]!.instructions).toContain("whole cents (optional)");
  });

  it("reads an OpenSpec change with its proposal and scenarios", () => {
    const moved = Object.entries(fixtures).map(([path, text]) => [
      path.replace("openspec/", "openspec/changes/"),
      text,
    ]);
    const imported = importAt("openspec/changes/add-renewals", Object.fromEntries(moved));
    expect(graph(imported)).toEqual(["T1 1.1,1.2 <", "T2 2.1,2.2 <T1"]);
    expect(imported.brief).toMatchObject({
      title: "Renew a loan",
      criteria: [{ text: "Third renewal: WHEN a loan was renewed 2 times THEN a renewal is refused" }],
    });
  });

  it.each(["Scenario: Late", "Scenario : Late", "Scenario：Late"])("leaves the label out of %j", (heading) => {
    const { brief } = importText(`#### ${heading}\n- **THEN** a fine is due`);
    expect(brief!.criteria).toMatchObject([{ text: "Late: THEN a fine is due" }]);
  });

  it("makes CWF's checkpoints the commands of their phase", () => {
    const imported = importAt("cwf/shelves-plan.md");
    expect(graph(imported)).toEqual(["T1 P1.1,P1.2 <", "T2 P2.1 <T1"]);
    expect(imported.tasks.map(({ verify }) => verify)).toEqual([["ruff check src/"], ["ruff check src/"]]);
    expect(imported.plan!.design).toContain("shelf.py [CREATE]");
    expect([imported.brief!.criteria.length, rules(imported)]).toEqual([
      1,
      ["verify-only-builds:3", "verify-only-builds:19"],
    ]);
  });

  it("takes only jibuff's x for done, and warns of a blocked step", () => {
    const imported = importAt("jibuff");
    expect(imported.steps.map(({ done }) => done)).toEqual([true, false, false]);
    expect(rules(imported)).toEqual(["blocked:12"]);
  });

  it("reads a list without ids, apart from its criteria", () => {
    const imported = importAt("checklist");
    expect(graph(imported)).toEqual(["T1 1,2,3 <", "T2 4 <T1"]);
    expect(imported.brief!.criteria).toMatchObject([{ text: "All 900 books are on a shelf" }]);
  });

  it.each([
    ["in one list", (n) => `- [ ] Move box ${n}`],
    ["in one phase", (n) => `${n === 1 ? "## Phase 1\n" : ""}- [ ] T${n} Move a box`],
    ["each under its own heading", (n) => `## Box ${n}\n- [ ] Move it`],
  ])("groups 200 steps %s", (_, line) => {
    const { steps, tasks } = importText(Array.from({ length: 200 }, (_unused, n) => line(n + 1)).join("\n"));
    expect(steps).toHaveLength(200);
    expect(tasks.length).toBeGreaterThan(5);
    expect(tasks.length).toBeLessThan(20);
  });

  it("says what it could not take as a step, and keeps its text", () => {
    const imported = importText(
      "- [ ] T1 One\n- [ ] T1 Again\n- [ ] Stray\n- [y] T2 Typo\n```\n- [ ] T3 After (depends on T9)",
    );
    expect(imported.steps.map(({ id }) => id)).toEqual(["T1", "T1~2", "T3"]);
    expect(rules(imported).sort()).toEqual([
      "no-checkbox:4",
      "no-id:3",
      "repeated-id:2",
      "unclosed-block:5",
      "unknown-dependency:6",
    ]);
    expect(imported.plan!.tasks[0]!.instructions).toMatch(/Stray[^]*Typo/);
  });

  it.each([
    ["speckit", "T01 T0.2", "- [x] **T01: Bold through the title** `est:1h`\n- [ ] **T0.2** — Dotted"],
    ["speckit", "T1 T2", "- [ ] T1 One\n- [ ] T2 Two\n## Task Groups\n| Group | Tasks |\n|-|-|\n| A | T1 |"],
    ["speckit", "T001 T002", "- [ ] ~~T001 Struck~~\n- [ ] [T002] [P] In brackets"],
    ["checklist", "1 2", "- [ ] 3 retries at most\n- [ ] 2.0 release notes"],
    ["checklist", "1 2 L3", "- [ ] 1. One\n- [ ] 2. Two\n- [ ] Three"],
    ["checklist", "1 2", "- [x](https://example.com) is a link\n### Task 1: One\n### Task 2: Two"],
    ["kiro", "1.1 1.2", "- [ ] 1. 準備\n- [ ] 1.1 (P) 作成する\n  - _要件: 1.1_\n- [-]* 1.2テスト"],
  ])("reads a %s list with the steps %s", (format, ids, text) => {
    const imported = importText(text);
    expect([imported.format, imported.steps.map(({ id }) => id).join(" ")]).toEqual([format, ids]);
  });

  it("has no plan when all is done", () => {
    expect(importText("- [x] Move the boxes")).toMatchObject({
      plan: null,
      tasks: [{ done: true }],
      warnings: [{ rule: "already-done" }],
    });
  });
});

describe("other formats", () => {
  it("orders Specifico's steps by their dependencies, and reads its spec", () => {
    const imported = importAt("specifico");
    expect(graph(imported)).toEqual(["T1 T001,T003,T002 <"]);
    const minified = importText(JSON.stringify(JSON.parse(fixtures["specifico/TASKS.json"]!)), "a.json");
    expect(minified.steps.map(({ id }) => id)).toEqual(["T001", "T002", "T003"]);
    expect(imported.steps[2]).toMatchObject({ id: "T003", source: { line: 6 } });
    expect(imported.brief).toMatchObject({
      criteria: [{ id: "AC1", text: "An unknown number gives 404" }],
      sections: {
        goal: "- Each reader has a card",
        non_goals: "- Photographs",
        contracts: expect.stringContaining("`GET /cards/:number`"),
      },
    });
  });

  it("reads specflow-cc's groups and segments by column name", () => {
    const imported = importAt("specflow-cc");
    expect(graph(imported)).toEqual(["T1 G1 <", "T2 G2-S1 <T1", "T3 G2-S2 <T2", "T4 G3 <T2,T3"]);
    expect(imported.plan!.tasks[1]).toMatchObject({ title: "Format `late | lost` rows", size: 20 });
    expect(imported.brief).toMatchObject({ priority: "high", sections: { goal: "List the loans that are overdue." } });
  });

  it("reads ultraplan's steps and brief", () => {
    const imported = importAt("ultraplan");
    expect(imported.plan!.tasks).toMatchObject([
      {
        files: ["src/lists.js", "test/lists.test.js", "src/notes.js"],
        verify: ["node --test test/lists.test.js"],
        on_failure: "escalate",
      },
    ]);
    expect(imported.brief).toMatchObject({
      title: "Reading lists",
      criteria: [{ id: "AC1" }],
      sections: { intent: "Teachers hand out lists on paper." },
    });
  });

  it("reads specs alone as briefs", () => {
    expect(importAt("quaestor")).toMatchObject({
      format: "quaestor",
      plan: null,
      brief: { criteria: [{ done: true }, { done: false }] },
    });
    expect(importAt("specflow").brief!.sections).toEqual({
      contracts: "`scan(digits: string): Book`",
      non_goals: "- The café's till",
    });
  });

  it("lists the open items of a backlog, under keys that survive an edit", () => {
    const { backlog } = importAt("todos");
    expect(backlog.toSorted((a, b) => a.key.localeCompare(b.key))).toMatchObject([
      {
        key: "TODO-002",
        title: "Lend tools as well as books",
        priority: "high",
        body: expect.stringContaining("drill"),
      },
      { key: "TODO-003", title: "Open on Sundays", priority: null },
    ]);
    const later = importAt("todos", edited("todos/TODO.md", "Lend tools", "Lend games")).backlog;
    expect(later.map(({ key }) => key)).toEqual(backlog.map(({ key }) => key));
  });
});

it("does not take a backlog file's own status for that of its entries", () => {
  const text = "---\nstatus: done\n---\n# To do\n\n## TODO-001: Lend tools\n\n**Priority:** high\n";
  expect(importAt("TODO.md", { "TODO.md": text }).backlog).toMatchObject([{ key: "TODO-001", priority: "high" }]);
});

describe("what cannot be imported", () => {
  it.each<[string, string, Record<string, string>, RegExp]>([
    ["not-found", "nowhere", fixtures, /no plan, spec or backlog at nowhere/],
    ["empty", "a.md", { "a.md": " \n" }, /a\.md is empty/],
    ["unrecognised", "a.md", { "a.md": "Dear reader" }, /no checkboxes.*Write the steps/],
    ["unreadable", "TASKS.json", { "TASKS.json": "{" }, /not valid JSON/],
    [
      "too-large",
      "a.md",
      { "a.md": `|Group|Wave|Tasks|\n|-|-|-|\n${"|G1|1|x|\n".repeat(501)}` },
      /more than 500 tasks/,
    ],
    ["too-large", "a.md", { "a.md": `## Acceptance criteria\n${"- x\n".repeat(501)}` }, /more than 500 criteria/],
    ["several", ".", fixtures, /separate plans or specs\. Name one/],
    [
      "too-large",
      "p",
      Object.fromEntries(Array.from({ length: 201 }, (_, n) => [`p/1-${n}-PLAN.md`, ""])),
      /more than 200 files/,
    ],
  ])("fails as %s", (reason, path, repository, message) => {
    expect(() => importAt(path, repository)).toThrow(
      expect.objectContaining({ reason, message: expect.stringMatching(message) }),
    );
    expect(() => importAt(path, repository)).toThrow(ImportError);
  });

  it("reads nothing but a plan and what lies beside it", () => {
    const all = ["s/1/tasks.md", "s/1/spec.md", "s/1/research.md", "s/1/checklists/requirements.md", "s/10/tasks.md"];
    expect(sourcePaths("s/1", all)).toEqual(["s/1/spec.md", "s/1/tasks.md"]);
  });
});
