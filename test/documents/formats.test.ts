import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { defaultConfig } from "../../src/documents/config.ts";
import { appendDecisions, type Decision } from "../../src/documents/decisions.ts";
import { briefRules, lintBrief } from "../../src/documents/lint/brief.ts";
import { lintPlan, planRules } from "../../src/documents/lint/plan.ts";
import { contractsOf, readContracts, writeContracts } from "../../src/documents/memory/contracts.ts";
import { taskSettingsSchema } from "../../src/documents/plan.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readConfig } from "../../src/documents/read-config.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { writeSummary } from "../../src/documents/summary.ts";
import { writeBrief } from "../../src/documents/write-brief.ts";
import { writePlan } from "../../src/documents/write-plan.ts";
import { projectRoot } from "../support/cli.ts";
import { hasShared, sharedDir } from "../support/shared.ts";
import { briefText, configText, fixture, planText, swap } from "./samples.ts";

describe("format 1 opens whole", () => {
  test("a brief, which is written back byte for byte", () => {
    const { value, findings } = readBrief(briefText);
    expect(findings).toEqual([]);
    expect(value).toMatchObject({
      issue: 12,
      priority: "high",
      criteria: [{ done: false }, { id: "AC2", done: true }],
    });
    expect(writeBrief(value!)).toBe(briefText);
  });

  test("a plan", () => {
    const { value, findings } = readPlan(planText);
    const task = {
      kind: "auto",
      proof: "red-green",
      on_failure: "retry",
      depends_on: [],
      covers: [],
      files: [],
      verify: [],
    };
    const none = { truths: [], artifacts: [], key_links: [] };
    expect(findings).toEqual([]);
    expect(value).toEqual({
      issue: 12,
      title: "Renew a loan",
      overview: "Readers renew a loan themselves, not at the café desk. Fees are left out.",
      design: "A pure `renew` function behind one route.",
      strategy: "The rule first, then the route, each with its tests.",
      tasks: [
        {
          ...task,
          id: "T1",
          title: "Renew once",
          covers: ["AC1"],
          files: ["src/renew.js", "test/renew.test.js"],
          verify: ["node --test test/renew.test.js"],
          must_haves: {
            ...none,
            artifacts: [{ path: "src/renew.js", min_lines: 5, contains: [], exports: ["renew"] }],
          },
          size: 10,
          instructions: "Export `renew(loan)`, which returns the loan with its new due date.",
        },
        {
          ...task,
          id: "T2",
          title: "Add the route",
          depends_on: ["T1"],
          covers: ["AC2"],
          files: ["src/routes.js", "test/routes.test.js"],
          verify: ["node --test test/routes.test.js"],
          must_haves: { ...none, key_links: [{ from: "src/routes.js", to: "src/renew.js", pattern: "renew\\(" }] },
          on_failure: "escalate",
          instructions: "Answer 409 when the loan was renewed before.",
        },
        {
          ...task,
          id: "T3",
          title: "Try it at the desk",
          kind: "human-verify",
          depends_on: ["T2"],
          must_haves: none,
          instructions: "Renew a book and read the new date on the screen.",
        },
      ],
    });
    expect(writePlan(value!)).toMatch(/^---\nformat: 1\n/);
  });

  test("a config", () => {
    expect(readConfig(configText).value).toEqual({
      ...defaultConfig(),
      agent: "codex",
      merge: "auto",
      review: false,
      budget: { ...defaultConfig().budget, feature_usd: 12.5 },
      setup: ["npm ci"],
      checks: { tests: "npm test", browser: { run: "npm run e2e", timeout_minutes: 20 } },
    });
  });

  test("contracts, which are what the brief gives", () => {
    const stored = fixture("contracts.json");
    const contracts = contractsOf(readBrief(briefText).value!);
    expect(readContracts(stored)).toEqual({ value: contracts, findings: [] });
    expect(JSON.parse(writeContracts(contracts))).toEqual(JSON.parse(stored));
  });

  test("a decision log, whose entries are recognised", () => {
    const gap = "The brief does not say whether an overdue loan can be renewed.";
    const entries: Decision[] = [
      { at: "2026-03-02T09:00:00Z", kind: "decision", by: "librarian", text: "Approved the plan." },
      { at: "2026-03-02T09:40:00Z", kind: "spec-gap", by: "agent", task: "T2", text: gap },
    ];
    const stored = fixture("decisions.md");
    expect(appendDecisions(null, entries)).toBe(stored);
    expect(appendDecisions(stored, entries)).toBe(stored);
  });

  test("a summary, which is only ever written", () => {
    const evidence = [{ file: "test/renew.test.js", line: 4, note: "Checks the date." }];
    const result = { status: "pass", reason: "A test covers it.", commands: ["npm test"], evidence };
    const written = writeSummary({
      issue: 12,
      title: "Renew a loan",
      commit: "abc1234",
      costUsd: 1.5,
      tasks: [{ id: "T1", title: "Renew once", status: "merged", pull: 14, summary: "Added the rule." }],
      criteria: [{ ...readBrief(briefText).value!.criteria[0], ...result }],
    });
    expect(written).toBe(fixture("summary.md"));
  });
});

test.each([
  ["brief", readBrief, swap(briefText, "format: 1", "format: 2\nowner: x")],
  ["plan", readPlan, swap(planText, "format: 1", '"format": 2\nowner: x')],
  ["config", readConfig, swap(configText, "format: 1", "format: 2\nowner: x")],
  ["contracts file", readContracts, '{ "format": 2 }'],
])("a newer %s asks for an update", (_, read, text) => {
  const finding = { rule: "newer-format", message: expect.stringContaining("Update Briefwright") };
  expect(read(text)).toMatchObject({ value: null, findings: [finding] });
});

test("the starter config, an empty one and none all give the defaults", () => {
  for (const text of [readFileSync(join(projectRoot, "templates/config.yml"), "utf8"), "", "# nothing\n", null])
    expect(readConfig(text)).toEqual({ value: defaultConfig(), findings: [] });
});

test.skipIf(!hasShared)("the shared example loads and lints clean (skipped without ../shared)", () => {
  const read = (path) => readFileSync(join(sharedDir, "example", path), "utf8");
  const [brief, plan] = ["brief", "plan"].map((name) => read(`.briefs/7-percentage-discounts/${name}.md`));
  expect([
    ...lintBrief(brief),
    ...lintPlan(plan, brief),
    ...readConfig(read(".github/briefwright.yml")).findings,
  ]).toEqual([]);
  expect(readBrief(brief).value?.criteria.map(({ id }) => id)).toEqual(["AC1", "AC2", "AC3"]);
  expect(readPlan(plan).value?.tasks.map(({ depends_on }) => depends_on)).toEqual([[], ["T1"], ["T2"]]);
});

test("the docs name every lint rule and task key", () => {
  const docs = readFileSync(join(projectRoot, "docs/briefs-and-plans.md"), "utf8");
  const names = [...[...briefRules, ...planRules].map(({ rule }) => rule), ...Object.keys(taskSettingsSchema.shape)];
  expect(names.filter((name) => !docs.includes(`\`${name}\``))).toEqual([]);
});
