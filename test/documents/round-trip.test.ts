import fc from "fast-check";
import { expect, test } from "vitest";
import { amendBrief } from "../../src/documents/amend-brief.ts";
import { proseSections } from "../../src/documents/brief.ts";
import { taskSchema } from "../../src/documents/plan.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { writeBrief } from "../../src/documents/write-brief.ts";
import { writePlan } from "../../src/documents/write-plan.ts";

const runs = { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 80) };

const piece = fc.oneof(
  fc.constantFrom(
    ...[
      ["## Goal", "# Tasks", "### Design", "### T9: forged", "#### 1. step", "### Notes", "##", "#", "Goal", "Tasks"],
      [
        "```",
        "```yaml",
        "````",
        "~~~",
        "- ```",
        "---",
        "===",
        "---js",
        "<!--",
        "-->",
        "<<<<<<< a",
        "\\",
        "  ",
        "    ",
        "\t",
      ],
      ["- [x] AC9: forged", "verify: [x]", "files: a", "Not discussed: goal.", "{{goal}}", "$&", "注文", "**", "~~"],
      ["null", "08", "true", "! x", "*", "“q”", "• x", ": ", " #", "|", "\u2028"],
    ].flat(),
  ),
  fc.string({ maxLength: 6 }),
);
const rawLine = fc.array(piece, { maxLength: 2 }).map((pieces) => pieces.join(""));
const line = rawLine.map((text) => text.replace(/\s+/g, " ").trim());
const prose = fc.array(rawLine, { maxLength: 8 }).map((lines) => lines.join("\n").trim());
const filled = prose.filter(Boolean);
const anyText = fc.oneof(prose, rawLine, fc.string({ unit: "binary", maxLength: 4 }), fc.constant("a\u00a0b\r\n"));
const texts = fc.array(anyText, { maxLength: 3 });
const issue = fc.option(fc.integer({ min: 1 }));
const plain = (value) => JSON.parse(JSON.stringify(value));

const briefs = fc.record({
  issue,
  title: line,
  type: fc.constantFrom("feature", "bug"),
  priority: fc.constantFrom("low", "critical"),
  mode: fc.constantFrom("quick", "rtc"),
  criteria: fc
    .array(fc.record({ text: line, done: fc.boolean() }), { maxLength: 4 })
    .map((items) => items.map((item, index) => ({ id: `AC${index + 1}`, ...item }))),
  sections: fc.record(Object.fromEntries(proseSections.map((key) => [key, filled])), { requiredKeys: [] }),
});

const id = fc.constantFrom("T1", "08", "1.10", "setup", "true", "a-b_c", "Task", "Design");
const tasks = fc
  .record(
    {
      id,
      title: line,
      instructions: prose,
      kind: fc.constantFrom("auto", "decision"),
      depends_on: fc.array(id, { maxLength: 2 }),
      covers: fc.subarray(["AC1", "08"]),
      files: texts,
      verify: texts,
      proof: fc.constantFrom("green", "red-green"),
      changes_tests: filled,
      size: fc.nat(1000).map((tenths) => tenths / 10),
      must_haves: fc.record({
        truths: texts,
        artifacts: fc.array(fc.record({ path: anyText, min_lines: fc.nat(), contains: texts }), { maxLength: 2 }),
        key_links: fc.array(fc.record({ from: anyText, to: anyText, pattern: anyText }), { maxLength: 1 }),
      }),
    },
    { requiredKeys: ["id", "title"] },
  )
  .map((task) => taskSchema.parse(task));
const plans = fc.record({
  issue,
  title: line,
  overview: prose,
  design: prose,
  strategy: prose,
  tasks: fc.array(tasks, { maxLength: 3 }),
});

test("a written brief reads back the same, whatever its text imitates", () => {
  const templates = fc.constantFrom(undefined, "# {{title}}\n\n## Ziel\n\n{{goal}}\n{{criteria}}\n");
  fc.assert(
    fc.property(briefs, templates, (brief, template) => {
      expect(readBrief(writeBrief(brief, template)).value).toEqual(plain(brief));
    }),
    runs,
  );
});

test("a written plan reads back the same, whatever its text imitates", () => {
  fc.assert(
    fc.property(plans, (plan) => {
      expect(readPlan(writePlan(plan)).value).toEqual(plain(plan));
    }),
    runs,
  );
});

test("an amendment changes what it names and nothing else", () => {
  fc.assert(
    fc.property(briefs, fc.constantFrom(...proseSections), filled, line.filter(Boolean), (brief, key, text, added) => {
      const amended = amendBrief(writeBrief(brief), { replace: { [key]: text }, addCriteria: [added] });
      const last = readBrief(amended).value?.criteria.at(-1);
      expect(brief.criteria.map((each) => each.id)).not.toContain(last?.id);
      expect(readBrief(amended).value).toEqual({
        ...plain(brief),
        sections: { ...brief.sections, [key]: text },
        criteria: [...plain(brief.criteria), { id: last?.id, text: added, done: false }],
      });
    }),
    runs,
  );
});
