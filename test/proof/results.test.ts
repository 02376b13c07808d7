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
  const expected = { passed: name.startsWith("go") ? 2 : 1, failed: 1, skipped: 1, complete: true };
  const results = readResults(outputs[name]!, []);
  expect(results).toMatchObject(expected);
  expect(results?.tests.find(({ status }) => status === "failed")?.name).toMatch(/fails/i);
  expect(readResults(outputs[name]!.replaceAll("\n", "\u001b[0m\r\n"), [])).toEqual(results);
});

it.for(Object.keys(outputs))("never takes the start of %s for a finished run", (name) => {
  const output = outputs[name]!;
  expect(readResults(output.slice(0, output.search(/fails/i) + 8), [])?.complete ?? false).toBe(false);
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
