import { expect, test } from "vitest";
import { lintBrief } from "../../src/documents/lint/brief.ts";
import { isUntestable } from "../../src/documents/lint/testable.ts";
import { briefText, swap } from "./samples.ts";

const CRITERION = "Renewing moves the due date 14 days on.";
const without = (text, ...headings) =>
  text
    .split(/^(?=## )/m)
    .filter((section) => !headings.some((heading) => section.startsWith(`## ${heading}`)))
    .join("");
const list = (count, item) => Array.from({ length: count }, (_, n) => `- ${item} ${n}`).join("\n");

test.each([
  ["no goal, but an intent", without(briefText, "Goal"), []],
  ["neither", without(briefText, "Goal", "Intent"), ["error missing-goal"]],
  ["no criteria", without(briefText, "Acceptance"), ["error no-criteria"]],
  ["no non-goals", without(briefText, "Non-goals"), ["error missing-non-goals"]],
  ['"None" as non-goals', swap(briefText, "- Late fees\n- Email reminders", "None."), []],
  ["no test infrastructure", without(briefText, "Test"), ["error missing-test-infrastructure"]],
  ["a repeated id", swap(briefText, "AC2", "ac1"), ["error repeated-id"]],
  ["an opinion", swap(briefText, CRITERION, "Renewing is easy."), ["warning untestable-criterion"]],
  ["a non-goal asked for", swap(briefText, CRITERION, "An email reminder is sent."), ["warning excluded-criterion"]],
  ["a non-goal denied", swap(briefText, CRITERION, "No email reminder is sent."), []],
  [
    "a route with no contract",
    swap(without(briefText, "Interface"), CRITERION, "GET /loans lists 2."),
    ["error missing-contracts"],
  ],
  ["a placeholder", swap(briefText, "calendar days", "TBD"), ["warning placeholder"]],
  ["a to-do app", swap(briefText, "calendar days", "shown in the todo list, and `TODO:` is kept"), []],
  ["much research", `${briefText}\n## Research plan\n${list(6, "Topic")}`, ["warning too-much-research"]],
  ["a misspelt heading", swap(briefText, "## Assumptions", "## Asumptions"), ["warning unknown-section"]],
  [
    "many criteria",
    swap(briefText, "- [x]", `${list(14, "Case").replace(/Case (\d+)/g, "AC1$1: Gives $1")}\n- [x]`),
    ["warning too-many-criteria"],
  ],
])("a brief with %s", (_, text, expected) => {
  expect(lintBrief(text).map(({ severity, rule }) => `${severity} ${rule}`)).toEqual(expected);
});

test("opinions and empty phrases are untestable", () => {
  const texts = [
    "",
    "TBD",
    "It works",
    "Works as expected.",
    "Search works",
    "No bugs.",
    "It should be fast.",
    "The UI is intuitive and user-friendly",
    "Errors are handled gracefully",
    "Better performance",
    "The settings page looks good on mobile",
    "The code is clean and maintainable",
  ];
  expect(texts.filter((text) => !isUntestable(text))).toEqual([]);
});

test("what can be observed or measured is testable, in any language", () => {
  const texts = [
    "Search is fast: under 200 ms.",
    "Existing tests pass.",
    "A clean checkout builds without warnings.",
    "Guests cannot see drafts.",
    "Die Frist wird verlängert.",
    "期限が延びる",
    "`renew` works offline",
    "A wrong password is handled gracefully: the form shows an error and keeps the name.",
    "The session cookie has the secure flag.",
    "The clear button empties the basket.",
  ];
  expect(texts.filter(isUntestable)).toEqual([]);
});
