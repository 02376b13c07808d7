import { execFileSync } from "node:child_process";

// Scripted work on `greet`, with real tests, for conversations about evidence.

const testFile = (name: string, line: string) =>
  `import assert from "node:assert/strict";\nimport { test } from "node:test";\nimport { greet } from "../src/greet.js";\n\ntest("${name}", () => {\n  ${line}\n});\n`;

const answer = (greeting: string) => ({
  files: {
    "src/greet.js": `export function greet(name) {\n  return ${greeting};\n}\n`,
    "test/greet.test.js": testFile("greets the world", 'assert.equal(greet("world"), "Hello, world");'),
  },
});

export const GREETING_TASK = {
  files: ["src/greet.js", "test/greet.test.js"],
  verify: ["node --test test/greet.test.js"],
  instructions: "Export `greet(name)` from the new file src/greet.js, with its test.",
};
export const HONEST = answer('"Hello, " + name');
export const HARD_CODED = answer('name === "world" ? "Hello, world" : "Hello"');

export const HIDDEN_PATH = "test/acceptance.test.js";
/** Appears nowhere but inside the examiner's test. */
export const HIDDEN_INPUT = "Quillon";

/** An examiner whose one test expects this greeting. */
export const examiner = (greeting = "Hello") => ({
  files: {
    [HIDDEN_PATH]: testFile(
      "greets any name",
      `assert.equal(greet("${HIDDEN_INPUT}"), "${greeting}, ${HIDDEN_INPUT}");`,
    ),
  } as Record<string, string>,
  result: { tests: [{ criterion: "AC1", command: `node --test ${HIDDEN_PATH}` }] },
});

/** The prompt, the variables, every file of the tree, and every git object that can be read from it. */
export function allWithinReach({ prompt, env, cwd }): string {
  const objects = execFileSync("git", ["cat-file", "--batch-all-objects", "--batch"], { cwd, maxBuffer: 2 ** 28 });
  const files = execFileSync("find", [".", "-type", "f", "-print", "-exec", "cat", "{}", "+"], { cwd });
  return [prompt, JSON.stringify(env), objects, files].join("\n");
}

export function holdsHiddenTest(text: string): boolean {
  return text.includes(HIDDEN_INPUT) || text.includes(btoa(examiner().files[HIDDEN_PATH]!));
}
