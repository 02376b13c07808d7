import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { focused, javascript, js } from "../proof/cases/projects.ts";
import { stage } from "../proof/cases/stage.ts";
import { projectRoot } from "../support/cli.ts";

it("says that a command is judged by its exit status alone", async () => {
  const task = { verify: ["grep -q discount src/discount.js"] };
  const { check } = await stage({ project: focused, change: { "src/discount.js": js.discount }, task }).verify();
  expect(check("proof")).toMatchObject({
    status: "pass",
    reason: expect.stringMatching(/judged by its exit status alone\. The commands fail without the change/),
  });
});

it.for(["ava", "jest", "mocha", "rspec", "phpunit"])(
  "believes the results of %s over its exit status",
  async (runner) => {
    // The runner is scripted: it prints what the real one did for a failing test, and exits with 0.
    const base = { "output.txt": readFileSync(`${projectRoot}test/fixtures/runners/${runner}.txt`, "utf8") };
    const task = { verify: [`${runner}() { cat output.txt; }; ${runner}`] };
    const { errors } = await stage({ project: javascript, base, change: { "a.txt": "a\n" }, task }).verify();
    expect(errors).toEqual(["tests-failed"]);
  },
);

it("stops breaking a large change at its bound, and names what is left", async () => {
  const names = Array.from({ length: 18 }, (_, index) => `plus${index}`);
  const checks = names.map((name, index) => `assert.equal(sums.${name}(1), ${index + 1});`);
  const { exitCode, check } = await stage({
    project: { ...javascript, task: { verify: ["node test/sums.test.js"] } },
    change: {
      "src/sums.js": names.map((name, index) => `export const ${name} = (n) => n + ${index};\n`).join(""),
      "test/sums.test.js": `import assert from "node:assert";\nimport * as sums from "../src/sums.js";\n${checks.join("\n")}\n`,
    },
    instructions: `Add ${names.join(", ")}.`,
  }).verify();
  expect(exitCode).toBe(0);
  expect(check("proof").reason).toContain("in each of 15 parts");
  expect(check("proof").findings).toMatchObject([
    { rule: "not-broken", message: expect.stringContaining("`plus15`, `plus16`, `plus17`") },
  ]);
});
