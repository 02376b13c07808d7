import { expect, it } from "vitest";
import { failureOf } from "../../src/change/acceptance.ts";
import { onlyOverrules, overruledBy } from "../../src/change/ruling.ts";
import { acceptanceMode, configSchema } from "../../src/documents/config.ts";

const tests = [1, 2, 3].map((number) => ({
  id: `T1.${number}`,
  criterion: `AC${number}`,
  command: "true",
  passedAtBase: [],
  isOverruled: false,
}));
const answered = (answer) => ({
  id: "T1",
  digest: "d",
  depends_on: [],
  instructions: "",
  failure: tests.slice(0, 2).map(failureOf).join("\n"),
  acceptance: { basis: "d", change: { base: "", files: [] }, tests, note: "" },
  answer,
});
const BOTH = ["T1.1", "T1.2"];

it.for<[string, string[], boolean]>([
  ["overrule", BOTH, true],
  ["`Overrule` them, please.", BOTH, true],
  ["No, the test is wrong.", BOTH, true],
  ["The agent is right. Drop the hidden tests.", BOTH, true],
  ["overrule T1.2", ["T1.2"], true],
  ["The test for AC1 is wrong", ["T1.1"], true],
  ["Overrule. Also trim the name before you greet it.", BOTH, false],
  ["The test is right.", [], false],
  ["Don't overrule it.", [], false],
  ["No need to drop the test", [], false],
  ["I do not think the test is wrong.", [], false],
  ["Should we overrule it?", [], false],
  ["Empty names get a RangeError.", [], false],
])("reads the answer %j to a dispute", ([answer, ids, isBare]) => {
  const task = answered(answer);
  expect([overruledBy([task], task).map(({ id }) => id), onlyOverrules([task], task)]).toEqual([ids, isBare]);
});

it.for<[object, string]>([
  [{}, "hidden"],
  [{ agent: "codex" }, "hidden"],
  [{ profile: "budget" }, "off"],
  [{ agent: { command: ["mine"] } }, "off"],
  [{ agent: { command: ["mine"] }, profile: "budget", acceptance: "keep" }, "keep"],
])("has acceptance tests for the config %j: %s", ([config, mode]) => {
  expect(acceptanceMode(configSchema.parse(config))).toBe(mode);
});
