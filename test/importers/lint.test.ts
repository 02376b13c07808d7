import { describe, expect, it } from "vitest";
import { claimFindings } from "../../src/importers/claims.ts";
import { openSource } from "../../src/importers/text/source.ts";
import { edited, fixtures, lintAt } from "./support.ts";

const PLAN_1 = "gsd/02-loans/02-01-PLAN.md";
const PLAN_2 = "gsd/02-loans/02-02-PLAN.md";
const folderOf = (path) => path.slice(0, path.lastIndexOf("/"));

describe("lint on other tools' files", () => {
  it.each([...new Set(Object.keys(fixtures).map(folderOf))])("finds no error in %s", (folder) => {
    expect(lintAt(folder).filter(({ severity }) => severity === "error")).toEqual([]);
  });

  it.each<[string, string, string | RegExp, string, number]>([
    ["gsd-wave", PLAN_2, "wave: 2", "wave: 1", 4],
    ["gsd-autonomous", PLAN_2, "autonomous: false", "autonomous: true", 7],
    ["unknown-dependency", PLAN_2, "[1]", "[7]", 5],
    ["cycle", PLAN_2, "[1]", "[2]", 5],
    ["verify-missing", PLAN_2, /\*\*Verify.*/, "", 27],
    ["verify-cannot-fail", PLAN_1, "--check src/loans.js", "--check src/loans.js || true", 39],
    ["verify-never-ends", PLAN_1, "node --check src/loans.js", "npm run dev", 39],
    ["files-unsafe", PLAN_1, "<files>src/loans.js", "<files>../loans.js", 39],
    ["repeated-id", "speckit/004-holds/tasks.md", "T005", "T004", 25],
    ["later-dependency", "speckit/004-holds/tasks.md", "depends on T001", "depends on T005", 21],
    ["empty-step", "speckit/004-holds/tasks.md", /Describe holds.*/, "TBD", 25],
    ["cycle", "specifico/TASKS.json", '"dependsOn": ["T001"]', '"dependsOn": ["T002"]', 5],
    ["unknown-dependency", "specifico/TASKS.json", '["T003"]', '["T030"]', 5],
    ["unknown-dependency", "specflow-cc/SPEC-012.md", "| G2-S1 |", "| G9 |", 24],
    ["cwf-numbering", "cwf/shelves-tasklist.md", "P1.2", "P1.3", 11],
    ["cwf-phase-part", "cwf/shelves-tasklist.md", /\*\*Phase 2 Complete.*/, "", 19],
    ["cwf-plan-section", "cwf/shelves-plan.md", "## Implementation Strategy", "## Later", 1],
    ["cwf-file-marker", "cwf/shelves-plan.md", "[MODIFY]", "[TWEAK]", 25],
    ["verify-missing", "ultraplan/plan.md", /- \*\*Verify:\*\* `grep.*/, "", 13],
    ["no-criteria", "quaestor/spec-feature-004.md", /- \[x\][^]*/, "", 1],
  ])("finds %s in %s", (rule, file, from, to, line) => {
    const errors = lintAt(folderOf(file), edited(file, from, to)).filter(({ severity }) => severity === "error");
    expect(errors).toMatchObject([{ rule, file, line }]);
  });

  it("reads a CWF phase with a letter by its number", () => {
    expect(lintAt("cwf", edited("cwf/shelves-tasklist.md", "## Phase 1", "## Phase 1a"))).toEqual([]);
  });

  it("only warns of a missing plan when one file of a phase is named", () => {
    expect(lintAt(PLAN_2)).toMatchObject([{ rule: "unknown-dependency", severity: "warning" }]);
  });
});

it.each([
  [/### Scope\n/, "the scope"],
  [/\*\*Rationale.*/, "the reasons"],
  [/\*\*Runtime.*/, "at run time"],
  [/\*\*Development approach:\*\*/, "the approach"],
])("warns of a CWF plan without %s", (part, words) => {
  expect(lintAt("cwf", edited("cwf/shelves-plan.md", part, ""))).toMatchObject([
    { rule: "cwf-plan-part", severity: "warning", message: expect.stringContaining(words) },
  ]);
});

it.each<[string, Record<string, string>, string[]]>([
  [
    "front matter that takes another plan's number",
    { "p/01/01-01-PLAN.md": "plan: 01", "p/01/01-02-PLAN.md": "plan: 1" },
    ["repeated-id p/01/01-02-PLAN.md"],
  ],
  [
    "the same, in the earlier file",
    { "p/01/01-01-PLAN.md": "plan: 02", "p/01/01-02-PLAN.md": "plan: 02" },
    ["repeated-id p/01/01-01-PLAN.md"],
  ],
  [
    "one id in two folders",
    { "s/specs/SPEC-001.md": "id: SPEC-001", "s/archive/SPEC-001.md": "id: SPEC-1" },
    ["repeated-id s/archive/SPEC-001.md"],
  ],
  [
    "our own plans",
    { ".briefs/7-a/plan.md": "issue: 7", ".briefs/8-b/plan.md": "issue: 7" },
    ["repeated-id .briefs/8-b/plan.md"],
  ],
  ["a contradiction alone", { "s/specs/SPEC-002.md": "id: SPEC-003" }, ["id-mismatch s/specs/SPEC-002.md"]],
  ["a follow-up", { "p/09/09-03-PLAN.md": "plan: 03", "p/09/09-03-FIX-PLAN.md": "plan: 03" }, []],
  ["two projects", { "a/p/01/01-01-PLAN.md": "plan: 01", "b/p/01/01-01-PLAN.md": "plan: 01" }, []],
])("compares ids: %s", (_, files, expected) => {
  const sources = Object.entries(files).map(([path, entry]) => openSource({ path, text: `---\n${entry}\n---\n` }));
  expect(claimFindings(sources).map(({ rule, file }) => `${rule} ${file}`)).toEqual(expected);
});
