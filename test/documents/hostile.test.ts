import fc from "fast-check";
import { expect, test } from "vitest";
import { stampPlan } from "../../src/documents/edit.ts";
import { withFrontMatter } from "../../src/documents/front-matter.ts";
import { lintBrief } from "../../src/documents/lint/brief.ts";
import { lintPlan } from "../../src/documents/lint/plan.ts";
import { contractBreaks } from "../../src/documents/memory/breaks.ts";
import { contractsOf, readContracts, writeContracts } from "../../src/documents/memory/contracts.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readConfig } from "../../src/documents/read-config.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { decodeText } from "../../src/text/decode.ts";
import { errorsIn } from "../../src/text/finding.ts";
import { LIMITS } from "../../src/text/limits.ts";
import { briefText, configText, fixture, planText, swap } from "./samples.ts";

const runs = { seed: 11, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) };
const PIECES = [
  [
    "\n",
    "\r",
    " ",
    "\t",
    "---",
    "...",
    "```",
    "```yaml\n",
    "<!--",
    "## ",
    "### T1:",
    "- ",
    "[x]",
    "AC1:",
    "\0",
    "\ud800",
  ],
  [
    ":",
    "? ",
    "{",
    "}",
    "[",
    "]",
    "(",
    ")",
    "|",
    "'",
    '"',
    "&a ",
    "*a",
    "!!js/function ",
    "%YAML",
    "__proto__: ",
    "1e999",
  ],
  ["User", "User.age", "a: b", ",", "GET /", "PUT", " → ", "~~", "/*", "//", "|-|\n", "CREATE TABLE a (", "class A {"],
].flat();
const junk = fc
  .array(fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...PIECES) }, fc.string({ unit: "binary", maxLength: 2 })), {
    maxLength: 12,
  })
  .map((pieces) => pieces.join(""));
const damaged = (text) =>
  fc
    .array(fc.tuple(fc.nat(text.length), fc.nat(12), junk), { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((all, [at, length, added]) => all.slice(0, at) + added + all.slice(at + length), text),
    );
const contractsIn = (text) => contractsOf({ ...readBrief(briefText).value!, sections: { contracts: text } });

test.each([
  ["brief", briefText, readBrief, lintBrief],
  ["plan", planText, readPlan, (text) => lintPlan(text, briefText)],
  ["config", configText, readConfig, () => []],
  ["contracts file", fixture("contracts.json"), readContracts, () => []],
])("a damaged %s gives a value or an error, at a line that exists", (_, clean, read, lint) => {
  const check = (text) => {
    const { value, findings } = read(text);
    expect(value === null).toBe(errorsIn(findings).length > 0);
    const lines = text.split(/\r\n|\r|\n/).length;
    expect([...findings, ...lint(text)].filter(({ line = 0 }) => line < 1 || line > lines)).toEqual([]);
  };
  fc.assert(fc.property(damaged(clean), check), runs);
});

test("any bytes give text or an error", () => {
  const check = (bytes) => {
    const { value, findings } = decodeText(bytes);
    expect(value === null).toBe(errorsIn(findings).length > 0);
  };
  fc.assert(fc.property(fc.uint8Array(), check), runs);
});

test("whatever contracts are read can be stored, and do not break themselves", () => {
  const check = (text) => {
    const contracts = contractsIn(text);
    expect(readContracts(writeContracts(contracts)).value).toEqual(contracts);
    expect(contractBreaks(contracts, [{ issue: 1, contracts }])).toEqual([]);
  };
  fc.assert(fc.property(damaged("- `User { id: string }`\n- Loan\n  - due: Date\n- PUT /a\n- POST /a"), check), runs);
});

// Quadratic work on these would take minutes, and end in the runner's time-out.
test.each([" ", "a", "{", "(", "`", "/", "|", "- ", "A.", "GET "])("a very long run of %j is read", (piece) => {
  const run = `x${piece.repeat(200_000 / piece.length)}x`;
  const brief = swap(briefText, "Late fees", run);
  expect(lintBrief(swap(brief, "A second renewal", run)).map(({ severity }) => severity)).not.toContain("error");
  expect(readPlan(swap(planText, "Renew once", run)).value?.tasks).toHaveLength(3);
  expect(contractsIn(`GET /a\nUser { ${run} }\n${run}`).endpoints[0]).toMatchObject({ path: "/a" });
});

test.each(["js", "javascript", " js", "coffee", "JS"])(
  "front matter that starts with ---%s is never run",
  (language) => {
    const text = `---${language}\n{ title: (globalThis.wasRun = "yes") }\n---\n\n## Goal\n\nx\n`;
    for (const read of [readBrief, readPlan])
      expect(read(text)).toMatchObject({
        value: null,
        findings: [{ message: expect.stringContaining("must be YAML") }],
      });
    stampPlan(text, { issue: 1, title: "x" });
    expect(withFrontMatter({}, text)).toContain(text.trim());
    expect(globalThis).not.toHaveProperty("wasRun");
  },
);

test.each(["!!js/function 'function () {}'", "&a [*a, *a]"])("the YAML value %s is refused", (value) => {
  const refusal = { value: null, findings: [{ rule: "yaml-syntax" }] };
  expect(readBrief(swap(briefText, "title: Renew a loan", `title: ${value}`))).toMatchObject(refusal);
  expect(readConfig(`setup: ${value}`)).toMatchObject(refusal);
});

const numbered = (count, write) => Array.from({ length: count }, (_, index) => write(index + 1)).join("\n");
const tasks = (count) => `## Tasks\n${numbered(count, (number) => `### T${number}: x`)}`;
const criteria = (count) => `## Acceptance criteria\n${numbered(count, (number) => `- AC${number}: x`)}`;

test.each([
  ["document", () => readBrief("x".repeat(LIMITS.document + 1))],
  ["document", () => decodeText(new Uint8Array(LIMITS.document * 4))],
  ["lines", () => readPlan("\n".repeat(LIMITS.lines))],
  ["frontMatter", () => readBrief(`---\ntitle: ${"x".repeat(LIMITS.frontMatter)}\n---\n`)],
  ["yamlBlock", () => readConfig(`setup: ${"x".repeat(LIMITS.yamlBlock)}`)],
  ["yamlDepth", () => readPlan(swap(planText, "[AC1]", "[".repeat(20_000)))],
  ["tasks", () => readPlan(tasks(LIMITS.tasks + 1))],
  ["criteria", () => readBrief(criteria(LIMITS.criteria + 1))],
])("past the limit on %s, the refusal names it", (limit, read) => {
  const finding = { rule: "too-large", message: expect.stringContaining(` ${LIMITS[limit]} `) };
  expect(read()).toMatchObject({ value: null, findings: [finding] });
});

test("a document at the limit is read whole", () => {
  expect(readPlan(tasks(LIMITS.tasks)).value?.tasks).toHaveLength(LIMITS.tasks);
  expect(readBrief(criteria(LIMITS.criteria)).value?.criteria).toHaveLength(LIMITS.criteria);
});
