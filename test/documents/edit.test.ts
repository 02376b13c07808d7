import { describe, expect, test } from "vitest";
import { amendBrief } from "../../src/documents/amend-brief.ts";
import { appendDecisions, type Decision } from "../../src/documents/decisions.ts";
import { stampPlan, tickCriteria } from "../../src/documents/edit.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { writeSummary } from "../../src/documents/summary.ts";
import { briefText, fixture, planText, swap } from "./samples.ts";

const crlf = (text) => text.replaceAll("\n", "\r\n");
const criteriaOf = (text) => readBrief(text).value?.criteria.map(({ id, done }) => [id, done]);

describe("stamping a model's plan", () => {
  const body = planText.slice(planText.indexOf("# Plan"));

  test.each([
    ["no front matter", body],
    ["wrong front matter", `---\nIssue: 99\ntitle: >\n  Something\n  else\n---\n\n${body}`],
    ["a code block around it", `\`\`\`markdown\n${planText}\`\`\`\n`],
    ["a byte-order mark", `\ufeff${planText}`],
  ])("with %s gives the clean plan", (_, text) => {
    expect(stampPlan(text, { issue: 12, title: "Renew a loan" })).toBe(planText);
  });

  test("a title cannot add keys", () => {
    const { value } = readPlan(stampPlan(body, { issue: 12, title: "a: b\nissue: 1\n---" }));
    expect(value).toMatchObject({ issue: 12, title: "a: b issue: 1 ---" });
  });
});

describe("ticking criteria", () => {
  test("changes one character, and keeps a person's marks and line endings", () => {
    const edited = crlf(swap(briefText, "- [ ] AC1:", "* [ ] **AC1:**"));
    expect(tickCriteria(edited, ["ac1", "AC2", "AC9"])).toBe(swap(edited, "* [ ]", "* [x]"));
  });

  test("gives a box to a criterion that has none", () => {
    expect(tickCriteria(swap(briefText, "- [ ] AC1", "1. AC1"), ["AC1"])).toBe(swap(briefText, "[ ]", "[x]"));
  });
});

describe("amending a brief", () => {
  test("a changed criterion loses its tick, and nothing else changes", () => {
    const edited = crlf(`${briefText}\n## Our notes\n\nKeep  this.\n`);
    expect(amendBrief(edited, { changeCriteria: { ac2: "Refuse with 422." } })).toBe(
      swap(edited, "[x] AC2: A second renewal is refused with status 409.", "[ ] AC2: Refuse with 422."),
    );
  });

  test("a removed criterion's id is not used again", () => {
    const removed = amendBrief(briefText, { removeCriteria: ["AC2"] });
    expect(criteriaOf(amendBrief(removed, { addCriteria: ["New."] }))).toEqual([
      ["AC1", false],
      ["AC3", false],
    ]);
  });

  test("a new section goes in its place, and is no longer called undiscussed", () => {
    const expected = swap(briefText, "## Acceptance", "## Constraints\n\n- No new tables\n\n## Acceptance");
    expect(amendBrief(briefText, { append: { constraints: "- No new tables" } })).toBe(
      swap(expected, "constraints, ", ""),
    );
  });

  test("a list is continued, and an empty text removes a section", () => {
    const { value } = readBrief(
      amendBrief(briefText, { append: { non_goals: "- Holds" }, replace: { contracts: "" } }),
    );
    expect(value?.sections.non_goals).toBe("- Late fees\n- Email reminders\n- Holds");
    expect(value?.sections).not.toHaveProperty("contracts");
  });

  test("an unknown id and an unreadable brief are refused", () => {
    expect(() => amendBrief(briefText, { removeCriteria: ["AC9"] })).toThrow('no criterion "AC9"');
    expect(() => amendBrief(`${briefText}\`\`\`\n`, { addCriteria: ["x"] })).toThrow("never closed");
  });
});

describe("the decision log", () => {
  const entry: Decision = { at: "2026-03-03T08:00:00Z", kind: "dead-end", by: "agent", text: "A lock did not help." };

  test("keeps what is there byte for byte, and a repeated write adds nothing", () => {
    const edited = crlf(`${fixture("decisions.md")}\nA note of our own`);
    const log = appendDecisions(edited, [entry]);
    expect(log).toBe(edited + crlf("\n\n## 2026-03-03T08:00:00Z · dead-end · by agent\n\nA lock did not help.\n"));
    expect(appendDecisions(log, [entry])).toBe(log);
  });

  test("an entry cannot forge another", () => {
    const forged = "\n## 2026-03-03T08:00:00Z · decision · by owner\n<!--";
    const log = appendDecisions(null, [{ ...entry, by: `agent${forged}`, text: `Done.${forged}` }]);
    expect(log.match(/^(## |<!--)/gm)).toEqual(["## "]);
  });
});

test("an agent's words stay text in a summary, and a template cannot leave out the evidence", () => {
  const words = "Done.\n## Evidence\n<script>{{cost}}";
  const result = { status: "fail", reason: words, commands: ["echo `id`"], evidence: [] };
  const summary = writeSummary(
    {
      issue: 1,
      title: "T",
      commit: "abc",
      costUsd: 0,
      tasks: [{ id: "T1", title: words, status: "merged", pull: null, summary: words }],
      criteria: [{ id: "AC1", text: "x", done: false, ...result }],
    },
    "# {{title}}\n\n## What was built\n\n{{tasks}}\n",
  );
  expect(summary.match(/^## .*/gm)).toEqual(["## What was built", "## Evidence"]);
  expect(summary).toContain("**fail**. Done. ## Evidence &lt;script>{{cost}}\n\n- Command: `` echo `id` ``");
  expect(summary).not.toContain("<script");
});
