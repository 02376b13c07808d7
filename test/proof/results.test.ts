import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readResults } from "../../src/proof/results/runners.ts";
import { callsOf, runnersOf } from "../../src/proof/run/calls.ts";
import { projectRoot } from "../support/cli.ts";

// Each fixture is a real runner's output for one test that passes, one that fails and one that is skipped.
const folder = `${projectRoot}test/fixtures/runners`;
const outputs = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]),
);
const runners = (command, scripts = {}) => runnersOf(callsOf(command, new Map(Object.entries(scripts))));

it.for(Object.keys(outputs))("reads %s, with CRLF and colours too", (name) => {
  const expected = { passed: /^go[.-]/.test(name) ? 2 : 1, failed: 1, skipped: 1, complete: true };
  const results = readResults(outputs[name]!, []);
  expect(results).toMatchObject(expected);
  expect(results?.tests.find(({ status }) => status === "failed")?.name).toMatch(
    // tap counts assertions.
    name === "tap.txt" ? "should be equal" : /fails/i,
  );
  expect(readResults(outputs[name]!.replaceAll("\n", "\u001b[0m\r\n"), [])).toEqual(results);
});

it.for(Object.keys(outputs))("never takes the start of %s for a finished run", (name) => {
  const output = outputs[name]!;
  expect(readResults(output.slice(0, output.search(/fails/i) + 8), [])?.complete ?? false).toBe(false);
});

// These are written from the runners' published formats, and were not captured.
it.for([
  "Failed!  - Failed:     1, Passed:     2, Skipped:     3, Total:     6, Duration: 9 ms - Shop.dll (net8.0)",
  "Test summary: total: 6, failed: 1, succeeded: 2, skipped: 3, duration: 0.9s",
  "Total tests: 6\n     Passed: 2\n     Failed: 1\n    Skipped: 3\n Total time: 1 Seconds",
  "1 doctest, 5 tests, 1 failure, 3 skipped",
])("reads the totals in %j", (output) => {
  expect(readResults(output, [])).toMatchObject({ passed: 2, failed: 1, skipped: 3 });
});

it.for([
  "FAIL src/a.test.js\n  ● Test suite failed to run\n\nTest Suites: 1 failed, 1 total\nTests:       0 total\n",
  " FAIL   web  src/a.test.js (5.1 s)\n  ● Test suite failed to run\n\nTests:       0 total\n",
  " FAIL  |web| src/a.test.js [ src/a.test.js ]\n FAIL  src/b.test.js > b\n      Tests  1 failed (1)\n",
])("finds the file that could not be loaded in %j", (output) => {
  expect(readResults(output, [])?.unloaded).toEqual(["src/a.test.js"]);
});

it("names each pass of a verbose pytest once, with a full summary or without", () => {
  const listing = "tests/test_a.py::test_pair[a b] PASSED      [ 50%]\ntests/test_a.py::Lists::test_one PASSED\n";
  const summary = "PASSED tests/test_a.py::test_pair[a b]\nPASSED tests/test_a.py::Lists::test_one\n";
  for (const output of [listing, listing + summary]) {
    const { tests } = readResults(`${output}=== 2 passed, 3 deselected in 0.1s ===\n`, [])!;
    expect(tests.map(({ name }) => name)).toEqual(["test_pair[a b]", "Lists::test_one"]);
  }
});

it("finds no results in other output, and never throws", () => {
  expect(readResults("ok\nBuilt 3 files in 0.2s\nAll checks passed!\n", [])).toBeNull();
  const lines = Object.values(outputs).flatMap((output) => output.split("\n"));
  const shuffled = fc.array(fc.oneof(fc.constantFrom(...lines), fc.string()), { maxLength: 40 });
  fc.assert(
    fc.property(shuffled, (picked) => {
      const { passed = 0, failed = 0, skipped = 0 } = readResults(picked.join("\n"), []) ?? {};
      expect(Math.min(passed, failed, skipped)).toBeGreaterThanOrEqual(0);
    }),
    { seed: 1, numRuns: 300 },
  );
});

it.for([
  ["CI=1 npx vitest run", "vitest"],
  ["npm run lint && npm test -- a.js", "jest"],
  ["uv run python -m pytest -q", "pytest"],
  ["cd api && go test ./... | tee log", "go test"],
  ["node --import tsx --test 'a b.ts'", "node:test"],
  ["xo && c8 ava", "AVA"],
  ["bundle exec rspec", "RSpec"],
  ["vendor/bin/phpunit", "PHPUnit"],
  ["cargo nextest run", "cargo test"],
  ["python manage.py test", "unittest"],
  ["grep -q vitest package.json", ""],
  ["cargo test --no-run", ""],
  ["echo 'node --test'", ""],
])("knows the runner of %s", ([command, name]) => {
  expect(
    runners(command, { lint: "eslint .", test: "npm run unit", unit: "jest --ci" })
      .map((runner) => runner.name)
      .join(),
  ).toBe(name);
});
