import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseComment } from "../../src/engine/commands/parse.ts";
import { filesAskedFor } from "../../src/engine/review/asked-files.ts";
import { whyNotForAnAgent } from "../../src/engine/review/ci.ts";
import { trimmedLog } from "../../src/github/observe/ci.ts";
import { fileMatcher } from "../../src/text/globs.ts";
import { intoTemplate, part, withNewParts } from "../../src/text/managed-parts.ts";

it.each([
  ["/brief fix the login", {}, { name: "start" }],
  ["/brief ask users to confirm", {}, { name: "start" }],
  ["/brief fix the login", { isUnderWay: true }, { name: "fix", values: { text: "the login" } }],
  ["/brief drop", { task: "T2" }, { name: "drop", values: { task: "T2" } }],
  ["/brief retry", { task: "T2" }, { name: "retry", values: { task: "T2" } }],
  ["/brief retry T1", { task: "T2" }, { name: "retry", values: { task: "T1" } }],
  ["/brief answer yes, do", { task: "T2" }, { name: "answer", values: { task: "T2", text: "yes, do" } }],
  ["/brief answer 30 seconds", { task: "T2" }, { name: "answer", values: { task: "T2", text: "30 seconds" } }],
  ["/brief drop the second argument", { task: "T2" }, { name: "start" }],
])("%s, written %j", (body, where, expected) => {
  expect(parseComment(body, ["T1", "T2"], where).invocations).toMatchObject([expected]);
});

it.each([
  ["Please add a changeset.", ".changeset/brave-owls.md", true],
  ["This needs a changelog line", "packages/core/CHANGELOG.md", true],
  ["Don't forget `docs/api.md`.", "docs/api.md", true],
  ["Export it from index.ts too", "src/index.ts", true],
  ["Put a sample under examples/", "examples/a/b.js", true],
  ["Do not touch src/db.js. Fix the typo.", "src/db.js", false],
  ["See https://example.com/guide/index.html", "guide/index.html", false],
  ["Also edit .github/workflows/ci.yml", ".github/workflows/ci.yml", false],
])("%s allows %s: %s", (words, path, isAllowed) => {
  expect(fileMatcher(filesAskedFor(words))(path)).toBe(isAllowed);
});

it.each([
  ["Validate PR title", "", true],
  ["DCO", "", true],
  ["main", '##[error]No release type found in pull request title "Add it"', true],
  ["test (20)", "FAIL renders the page title\n##[error]Process completed with exit code 1.", false],
  ["clang-tidy", "", false],
  ["bundle size", "", false],
])("the check %s with the log %j is about the pull request: %s", (name, log, expected) => {
  expect(whyNotForAnAgent({ name, log, summary: "failed", isRedAtBase: false }) !== null).toBe(expected);
});

it("trims a log to what led up to its last error", () => {
  const lines = [
    ...Array.from({ length: 5000 }, () => "installing"),
    "\u001b[31mboom\u001b[0m",
    "##[error]exit 1",
    "Cleaning up",
  ];
  const trimmed = trimmedLog(lines.map((line) => `2026-01-01T00:00:00.0000000Z ${line}`).join("\n"));
  expect([trimmed.length < 6100, trimmed.endsWith("installing\nboom\n##[error]exit 1")]).toEqual([true, true]);
});

describe("a description", () => {
  const ours = (text) =>
    [part("what", "What changes", text), part("evidence", "Evidence", `Proof of ${text}`)].join("\n\n");

  it("keeps a part that a person edited, above the new one", () => {
    const edited = ours("one").replace("\none", "\none, and mine").replaceAll("\n", "\r\n");
    expect(withNewParts(edited, ours("two"))).toMatch(/one, and mine.*\ntwo.*Proof of two/s);
    expect(withNewParts(edited, ours("two"))).not.toContain("Proof of one");
  });

  it("never loses what stands outside our parts, and is the same when written twice", () => {
    const text = fc
      .array(fc.constantFrom("a", "\n", "## Tests\n", "$&", "<!-- briefwright:end -->", " "))
      .map((all) => all.join(""));
    fc.assert(
      fc.property(text, text, text, (template, first, second) => {
        const once = withNewParts(`Above.\n\n${intoTemplate(ours(first), template)}\n\nBelow.`, ours(second));
        expect(once).toMatch(/^Above\.[^]*Below\.$/);
        expect([once.match(/briefwright:part/g)?.length, withNewParts(once, ours(second))]).toEqual([2, once]);
      }),
      { seed: 16 },
    );
  });
});
