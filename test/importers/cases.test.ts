import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { filesAround, readSources } from "../../src/cli/source-files.ts";
import { lintPlan } from "../../src/documents/lint/plan.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { importSources, sourcePaths, unreadFiles } from "../../src/importers/import.ts";
import { projectRoot } from "../support/cli.ts";
import { adopted, importAt, importText } from "./support.ts";

function importCase(name: string) {
  const path = join(projectRoot, "test/fixtures/import-cases", name);
  const { files, findings } = readSources(sourcePaths(path, filesAround(path)));
  const imported = importSources(path, files);
  return { ...imported, warnings: [...findings, ...imported.warnings] };
}

const rules = ({ warnings }) => warnings.map(({ rule }) => rule);
const titles = ({ steps }) => steps.map(({ title }) => title);

describe("plans that were once refused or misread", () => {
  it("says that a build cannot go red", () => {
    expect(rules(importCase("01-build-only-verify"))).toEqual(["verify-only-builds"]);
  });

  it("reads the files and commands of Superpowers' tasks", () => {
    const imported = importCase("02-superpowers-files");
    expect([imported.format, imported.steps.length]).toEqual(["superpowers", 7]);
    expect(imported.tasks).toMatchObject([
      { files: ["src/tides/read.js", "tests/read.test.js"], verify: ["node --test tests/read.test.js"] },
      { files: ["src/cli.js", "tests/cli.test.js"], verify: ["cd tests && node cli.test.js"], depends_on: ["T1"] },
    ]);
  });

  it("reads Backlog.md's tasks as a backlog", () => {
    const { backlog, warnings } = importCase("03-backlog-md/backlog/tasks");
    const criteria = ["The export has one row for each open loan", "A title with a comma is quoted"];
    expect(backlog).toMatchObject([
      { key: "TASK-6" },
      { key: "TASK-7", priority: "high", after: ["TASK-6"], criteria },
    ]);
    expect(backlog[1]!.body).toMatch(/\[ \] The export[^]*comes after TASK-6/);
    expect(backlog[1]!.body).not.toMatch(/#1|Definition of Done|type check/);
    expect(warnings).toMatchObject([{ message: expect.stringContaining("Definition of Done was left out") }]);
  });

  it("keeps the steps after a Markdown example whose inner code block opens a list item", () => {
    const example = ["```markdown", "- ```sh", "  npm start", "  ```", "- [ ] Only an example", "```"];
    const plan = ["# Guide", "", "- [ ] Write the guide", "", ...example, "", "- [ ] Link the guide"];
    expect(titles(importText(plan.join("\n")))).toEqual(["Write the guide", "Link the guide"]);
  });

  it("takes one Backlog.md task for a spec", () => {
    const { brief } = importCase("03-backlog-md/backlog/tasks/task-7 - Export-loans.md");
    expect(brief).toMatchObject({ title: "Export loans as CSV", criteria: [{ id: "AC1" }, { id: "AC2" }] });
  });

  it("reads Cursor's to-dos, with the body as the design", () => {
    const imported = importCase("04-cursor");
    expect(imported.steps.map(({ id, done, left_out }) => [id, done, left_out])).toEqual([
      ["palette", true, undefined],
      ["toggle", false, undefined],
      ["old-tiles", true, true],
    ]);
    expect(imported.plan).toMatchObject({
      design: expect.stringContaining("The switch sits"),
      tasks: [{ files: ["src/map/Toolbar.tsx"], instructions: expect.stringContaining("not to be done: old-tiles") }],
    });
  });

  it("reads numbered headings under Changes", () => {
    expect(importCase("05-numbered-headings").tasks).toMatchObject([
      { steps: ["1", "2"], files: ["src/radio/store.ts", "src/radio/start.ts"], verify: ["npm test"] },
    ]);
  });

  it("takes phases for the steps when the only boxes are closing checks", () => {
    const imported = importCase("06-checks-become-steps");
    expect(titles(imported)).toEqual(["Rename the type", "Rename the table"]);
    expect(imported.plan!.tasks[1]!.instructions).toMatch(/When every step is done[^]*changelog is updated/);
  });

  it("ends a Files field where prose begins", () => {
    expect(importCase("07-files-field-swallows").tasks).toMatchObject([{ files: ["web/alarm.js", "web/alarm.css"] }]);
  });

  it("links BMAD's tasks to their criteria", () => {
    const imported = importCase("08-bmad/1-2-late-fees.md");
    expect(imported.steps.map(({ covers }) => covers)).toEqual([["AC1", "AC2"], ["AC3"]]);
    expect([imported.title, imported.brief!.title, imported.tasks[0]!.title]).toEqual(
      Array(3).fill("Story 1.2: Late fees"),
    );
  });

  it.each(["tagged", "untagged"])("reads Task Master's %s file", (name) => {
    const { format, plan } = importCase(`09-taskmaster/${name}`);
    expect([format, plan!.tasks.length]).toEqual(["taskmaster", 2]);
    expect(plan!.tasks[0]).toMatchObject({
      depends_on: ["T2"],
      files: ["src/labels.ts"],
      verify: ["npm test"],
      instructions: expect.stringMatching(/62 mm tape[^]*Test strategy[^]*Draw the barcode/),
    });
  });

  it("does not demand finished work's criteria, and makes a manual check a checkpoint", () => {
    const imported = importCase("10-half-done");
    expect(imported.brief!.criteria.map(({ id }) => id)).toEqual(["AC2"]);
    expect(imported.brief!.sections.assumptions).toContain("a book is lent");
    expect(imported.plan!.tasks).toMatchObject([{ covers: ["AC2"] }, { title: "Check by hand", kind: "human-verify" }]);
    const { plan, brief } = adopted(imported);
    expect(lintPlan(plan!, brief).map(({ rule }) => rule)).toEqual(["verify-missing"]);
  });

  it("goes on without a neighbour that cannot be decoded", () => {
    const imported = importCase("11-legacy-neighbour/openspec/changes/add-menu");
    expect(imported.steps).toHaveLength(2);
    expect(imported.warnings).toMatchObject([{ severity: "warning", message: expect.stringContaining("design.md") }]);
    expect(() => importCase("11-legacy-neighbour/openspec/changes/add-menu/design.md")).toThrow(/code page/);
  });

  it("finds the scenarios of a translated spec", () => {
    const { brief, tasks } = importCase("12-translated-spec");
    expect([brief!.criteria.length, tasks[0]!.covers]).toEqual([2, ["AC1", "AC2"]]);
  });

  it("takes the author's folder out of a command, and keeps a route's brackets", () => {
    expect(importCase("13-author-path").tasks).toMatchObject([
      { files: ["app/layout.tsx", "app/shop/[id]/page.tsx"], verify: ['grep -c "footer" app/layout.tsx'] },
    ]);
  });

  it("reads past a fence inside a fence", () => {
    expect(titles(importCase("14-nested-fence"))).toEqual(["Write it", "Link it from `README.md`", "Run the tests"]);
  });

  it("knows specflow-cc by an id with a name in it", () => {
    expect(importCase("15-named-specflow-id").format).toBe("specflow-cc");
  });

  it("reads an empty backlog", () => {
    expect(importCase("16-empty-backlog")).toMatchObject({ format: "specflow-cc", backlog: [], brief: null });
  });

  it("does not pick one file of a backlog by its name", () => {
    expect(importCase("17-folder-picks-one/backlog/tasks").backlog.map(({ key }) => key)).toEqual(["TASK-6", "TASK-7"]);
  });
});

describe("a plan that no reader is sure of", () => {
  const PROSE =
    "# Sunday hours\n\n## Problems\n\n### 1. We close early\n\n### 2. Nobody knows\n\nPut the hours on the first page.\n";

  it.each([
    PROSE,
    `${PROSE}\n## Verification\n\n- [ ] The page loads\n`,
    `${PROSE}${"More.\n".repeat(9)}## Ask afterwards\n- [x] Agreed?`,
  ])("becomes the request: %#", (text) => {
    const imported = importText(text);
    expect(imported).toMatchObject({ format: "request", steps: [], warnings: [{ rule: "read-as-request" }] });
    expect(adopted(imported)).toEqual({
      brief: expect.stringContaining("Put the hours"),
      plan: null,
      needsPlanner: true,
    });
  });

  it("reaches the planner through the plan when the brief is another", () => {
    const spec = "## Acceptance criteria\n\n- The first page says 10 to 16\n";
    const { brief, plan, needsPlanner } = adopted(importAt("s/plan.md", { "s/plan.md": PROSE, "s/spec.md": spec }));
    expect([brief, needsPlanner]).toEqual([expect.stringContaining("says 10 to 16"), true]);
    expect(readPlan(plan!).value).toMatchObject({ design: expect.stringContaining("Put the hours"), tasks: [] });
  });
});

describe("what of the source was not used", () => {
  it("is named: files that were passed over", () => {
    const all = ["plans/hours-plan.md", "plans/2026-fines.md", "other.md"];
    expect(unreadFiles("plans", all, sourcePaths("plans", all))).toMatchObject([
      { rule: "not-used", message: expect.stringContaining("not read: 2026-fines.md.") },
    ]);
  });

  it("is named: other tags and tasks that were given up", () => {
    const list = (...statuses) => ({
      tasks: statuses.map((status, id) => ({ id: id + 1, title: `Box ${id}`, status, dependencies: [] })),
    });
    const imported = importText(
      JSON.stringify({ master: list("done"), fines: list("deferred", "pending") }),
      "tasks.json",
    );
    expect([imported.plan!.tasks.map(({ id }) => id), rules(imported)]).toEqual([["T2"], ["not-used", "skipped"]]);
  });

  it("is named: a phase without checkboxes among those that have some", () => {
    const imported = importText("## Phase 1\n- [ ] Pack\n## Phase 2\nCarry the boxes.\n## Phase 3\n- [ ] Unpack");
    expect(imported.warnings).toMatchObject([{ rule: "no-checkbox", line: 3 }]);
  });
});

it("takes a tick before a criterion for decoration while no step is done", () => {
  expect(importText("- [ ] Add fees\n## Success Criteria\n✅ A fee is shown").brief!.criteria).toHaveLength(1);
});

it("does not tie a task to another brief's criterion of the same id", () => {
  const keptBrief = "## Goal\n\nLend.\n\n## Acceptance criteria\n\n- [ ] AC1: A\n- [ ] AC2: Something else\n";
  expect(readPlan(adopted(importCase("10-half-done"), keptBrief).plan!).value!.tasks[0]!.covers).toEqual([]);
});

it.each([
  ["(AC: all)", "AC1 AC2 AC3"],
  ["(AC: 1-2)", "AC1 AC2"],
  ["(AC #1 and #3)", "AC1 AC3"],
  ["(AC2, AC3)", "AC2 AC3"],
  ["for the ACL", ""],
])("reads the link %j", (link, covers) => {
  const story = `# Story 1\n## Acceptance Criteria\n1. A\n2. B\n3. C\n## Tasks\n- [ ] Add fees ${link}\n  - [ ] Detail`;
  expect(importText(story).steps.map((step) => step.covers.join(" "))).toEqual([covers]);
});

it.each([
  ["Manual test: scan a book", "human-verify"],
  ["[US1] Manually verify the receipt", "human-verify"],
  ["Test the scanner by hand", "human-verify"],
  ["**Step 6.5**: Manual verification at the desk", "human-verify"],
  ["手动测试借书", "human-verify"],
  ["Add a manual check-in form", "auto"],
  ["Manual check-in form", "auto"],
  ["Write the manual testing guide", "auto"],
])("makes %j a task of the kind %s", (title, kind) => {
  expect(importText(`- [ ] T1 Add the desk\n- [ ] T2 ${title}`).tasks.at(-1)!.kind).toBe(kind);
});
