import fc from "fast-check";
import { expect, test } from "vitest";
import { callsIn, chainOf, looseWordsOf, nestedCommandsOf, simpleCommandsOf } from "../../src/shell/commands.ts";
import { tokensOf } from "../../src/shell/tokens.ts";

test("operators in quotes, substitutions and comments split nothing", () => {
  const line = `grep "a && b" $(ls | head -1) 2>&1 && npm test || echo 'x; y' # then && more`;
  expect(callsIn(line).map(({ program }) => program)).toEqual(["grep", "npm", "echo"]);
  expect(chainOf(line)).toEqual([`grep "a && b" $(ls | head -1) 2>&1`, "npm test || echo 'x; y' # then && more"]);
});

test("a quote that is never closed hides no later command", () => {
  expect(tokensOf("echo it's && npm test")).toBeNull();
  expect(chainOf("echo it's && npm test")).toEqual(["echo it's", "npm test"]);
  expect(callsIn(`a ${"$( ".repeat(100_000)}`)[0]?.program).toBe("a");
});

test("commands that are handed on in quotes or substitutions are found", () => {
  expect(nestedCommandsOf(`concurrently "npm run a && npm run b" $(make c)`)).toEqual([
    ["concurrently"],
    ["npm", "run", "a"],
    ["npm", "run", "b"],
    ["make", "c"],
  ]);
});

test("a comparison sees operators and redirections, and no quotes", () => {
  expect(looseWordsOf(`jest "--ci -i" >/dev/null||true`)).toEqual(["jest", "--ci", "-i", ">/dev/null", "||", "true"]);
});

test("any words come back from their quoted form", () => {
  const word = fc.string({ unit: fc.constantFrom(..."a &|;()'\"$`#<>\n".split("")), maxLength: 6 });
  const quoted = (text) => `'${text.replaceAll("'", `'"'"'`)}'`;
  const check = (commands, operator) => {
    const line = commands.map((words) => words.map(quoted).join(" ")).join(operator);
    expect(simpleCommandsOf(line).map(({ words }) => words.map(({ text }) => text))).toEqual(commands);
  };
  const commands = fc.array(fc.array(word, { minLength: 1, maxLength: 3 }), { maxLength: 3 });
  fc.assert(fc.property(commands, fc.constantFrom("&&", " | ", ";", "\n"), check), { seed: 14, numRuns: 200 });
});
