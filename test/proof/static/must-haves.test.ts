import { expect, test } from "vitest";
import { mustHavesSchema } from "../../../src/documents/plan.ts";
import { loadLanguages } from "../../../src/proof/languages/table.ts";
import { checkMustHaves } from "../../../src/proof/static/must-haves.ts";

await loadLanguages(["a.py", "a.go", "a.rs"]);

function check(mustHaves: object, files: Record<string, string>) {
  return checkMustHaves(mustHavesSchema.parse(mustHaves), (path) =>
    path in files ? Buffer.from(files[path] ?? "") : null,
  );
}

const OTHERS = { "b.ts": "export const add = 1;", "b.py": "def add(): pass\n" };

test.each([
  ["a.js", "export async function add() {}", true],
  ["a.js", "const plus = 1; export { plus as add };", true],
  ["a.js", "export const { add } = b;", true],
  ["a.js", "export default function add() {}", true],
  ["a.ts", "export interface add {}", true],
  ["a.ts", 'export * from "./b.js";', true],
  ["a.cjs", "module.exports = { add() {} };", true],
  ["a.cjs", "const api = { add };\nmodule.exports = Object.freeze(api);", true],
  ["a.cjs", "exports.add = 1;", true],
  ["a.js", "export function add( {{{", true],
  ["a.js", "function add() {}\n// export { add }\nconst note = 'export { add }';", false],
  ["a.js", "const add = 1; export { add as plus };", false],
  ["a.cjs", "exports.add = 1;\nmodule.exports = {};", false],
  ["a.cjs", "function never() { exports.add = 1; }", false],
  ["a.ts", 'export * from "./a.js";', false],
  ["a.py", "@cache\nasync def add(\n    a,\n): pass\n", true],
  ["a.py", "try:\n    from b import (\n        x,\n        plus as add,\n    )\nexcept E:\n    pass\n", true],
  ["a.py", "from .b import *\n", true],
  ["a.py", "add: int = 1\n__all__ = [\n    'add',\n]\n", true],
  ["a.py", "def add(): pass\n__all__ = ['other']\n", false],
  ["a.py", "__all__ = ['add']\n", false],
  ["a.py", 'class A:\n    def add(self): pass\n"""\ndef add(): pass\n"""\n', false],
  ["a.rs", "pub const fn add() {}", true],
  ["a.rs", "pub(crate) fn add() {}", false],
  ["A.java", "class A { public static List<Integer> add(int a) {} }", true],
  ["A.java", "public class A { private int add(int a) {} }", false],
  ["a.go", "func add() {}", false],
])("%s %j exports add: %s", (path, text, isExported) => {
  const { findings } = check({ artifacts: [{ path, exports: ["add"] }] }, { ...OTHERS, [path]: text });
  expect(findings.map(({ rule }) => rule)).toEqual(isExported ? [] : ["must-have-export"]);
});

test("Go exports functions, methods and grouped names with capitals", () => {
  const text = "func Add() {}\nfunc (c *C) Sum() {}\nconst (\n\tA = f(1)\n\tB = 2\n)\ntype c struct {\n\tField int\n}";
  const { evidence } = check(
    { artifacts: [{ path: "a.go", exports: ["Add", "Sum", "B", "Field"] }] },
    { "a.go": text },
  );
  expect(evidence.map(({ line }) => line)).toEqual([1, 2, 5]);
});

test.each([
  ["a.js", "/* round(\n*/\n\nconst url = /\\/*/; // round(\r\nround(1);", 2, 5],
  ["a.py", '"""round(\n"""\n# round(\nx = "#"\nround(1)', 2, 5],
  ["a.rs", "// round(\nfn a<'a>() { // round(\nround(1) }", 2, 3],
  ["a.sh", '# round(\necho "${#a} round("', 1, 2],
  ["a.md", "# round(\n\n<!-- b -->", 2, 1],
])("%s counts and searches only code", (path, text, lines, line) => {
  const run = (min_lines: number) =>
    check({ artifacts: [{ path, min_lines, contains: ["round("] }] }, { [path]: text });
  expect(run(lines)).toMatchObject({ findings: [], evidence: [{ file: path, line }] });
  expect(run(lines + 1).findings).toMatchObject([{ rule: "must-have-lines" }]);
});

test.each([
  ["src/a.js", "const b = discount(1);", "discount\\(", true],
  ["src/a.js", "const b = `${discount(1)}`;", "discount\\(", true],
  ["src/a.py", 'b = f"{discount(1)}"', "discount\\(", true],
  ["src/a.js", 'fetch("/api/discount");', "api/discount", true],
  ["src/a.js", "// discount(1)", "discount\\(", false],
  ["src/a.js", 'const note = "discount(1)";', "discount\\(", false],
  ["src/a.js", 'console.log("discount");', "discount", false],
  ["src/a.js", "function discount() {}\ndiscount();", "discount\\(", false],
  ["src/a.js", `${"a".repeat(20_000)}!`, "^(a+)+$", false],
  ["src/a.js", 'import { discount } from "./discount.js";', undefined, true],
  ["src/a.js", 'const d = require("@/discount");', undefined, true],
  ["src/a.js", 'import d from "../other/discount.js";', undefined, false],
  ["src/a.js", 'const note = "./discount.js";', undefined, false],
  ["src/a.py", "from . import (\n    discount,\n)", undefined, true],
  ["src/a.py", "discount = 1  # import discount", undefined, false],
])("link from %s, case %#", (from, text, pattern, holds) => {
  const to = from.replace("/a.", "/discount.");
  const { findings } = check(
    { key_links: [{ from, to, pattern }] },
    { [from]: text, [to]: "export function discount() {}" },
  );
  expect(findings.map(({ rule }) => rule)).toEqual(holds ? [] : ["must-have-link"]);
});

test("missing files, text only in a comment and invalid patterns are findings", () => {
  const mustHaves = {
    artifacts: [{ path: "./gone.js" }, { path: "a.js", contains: ["round"] }],
    key_links: [{ from: "a.js", to: "b.js", pattern: "discount(" }],
  };
  expect(check(mustHaves, { "a.js": "// round" }).findings).toMatchObject([
    { rule: "must-have-file", file: "gone.js" },
    { rule: "must-have-contains", message: expect.stringContaining("only in a comment") },
    { rule: "must-have-pattern" },
  ]);
});
