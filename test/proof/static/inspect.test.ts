import { expect, test } from "vitest";
import { loadLanguages } from "../../../src/proof/languages/table.ts";
import { addedLines } from "../../../src/proof/source/lines.ts";
import { inspectChange } from "../../../src/proof/static/inspect.ts";
import { notBuilt } from "../../../src/proof/static/not-built.ts";
import { added, type Files, file, taskWith } from "../guard/changes.ts";

const js = (text: string) => added("src/a.tsx", text);
const py = (text: string) => added("a.py", text);
const jsTest = (body: string, rest = "") =>
  added("a.test.js", `import assert from "node:assert";\ntest("a", async (t) => { ${body} });\n${rest}`);
const pyTest = (body: string, rest = "") => added("test_a.py", `import pytest\ndef test_a():\n    ${body}\n${rest}`);
const inspect = async (files: Files, settings = {}) =>
  (await inspectChange([files].flat(), taskWith(settings))).map(({ severity, rule }) => `${severity} ${rule}`);

const FOUND: Record<string, Files[]> = {
  "error stub": [
    js('export function a() { throw new Error("Not implemented yet"); }'),
    js("export function a() {\n  // TODO: round\n  return 0;\n}"),
    js("export class A {\n  save() {\n    // implement later\n  }\n}"),
    js('export const a = () => "not implemented";'),
    py("def a():\n    raise NotImplementedError\n"),
    py("def a():\n    pass  # TODO\n"),
    py('def a():\n    """Sum."""\n    ...\n'),
    added("a.rs", "pub fn a() -> u8 { todo!() }"),
    added("a.go", 'func A() int {\n\tpanic("not implemented")\n}'),
    added("a.go", 'package a\nfunc A() (int, error) {\n\treturn 0, errors.New("not implemented")\n}'),
    added("a.rs", "pub fn a(b: u8) -> u8 {\n    // TODO: round\n    0\n}"),
    added("A.java", 'class A { int a() { throw new UnsupportedOperationException("TODO"); } }'),
  ],
  "warning todo": [js("export function a(b) {\n  // TODO: cache\n  return b * 2;\n}")],
  "error test-asserts-nothing": [
    jsTest("a();"),
    jsTest("assert.ok(true);"),
    jsTest("a(); expect(1 + 1).toBe(2);"),
    jsTest("const r = a(); assert.equal(r, r);"),
    jsTest("assert.ok(a() || true);"),
    jsTest("expect(a());"),
    jsTest("try { assert.equal(a(), 1); } catch {}"),
    jsTest("a().then((r) => assert.ok(r)).catch(() => {});"),
    jsTest("return; assert.ok(a());"),
    jsTest("if (false) assert.ok(a());"),
    jsTest("const never = () => assert.ok(a());"),
    jsTest("check(a());", "function check() {}"),
    pyTest("a()"),
    pyTest("assert True"),
    pyTest("assert (a() == 1, 'always a true tuple')"),
    pyTest("try:\n        assert a()\n    except Exception:\n        pass"),
    added("a_test.go", "func TestA(t *testing.T) {\n\tA()\n}"),
    added(
      "a_test.go",
      'package a\nfunc TestA(t *testing.T) {\n\tgot := A()\n\tif got != got {\n\t\tt.Fatal("a")\n\t}\n}',
    ),
    added("src/a.rs", "#[test]\nfn a() { if false { assert_eq!(b(), 1); } }"),
    added("tests/a.rs", "#[test]\nfn a() { assert!(true); }"),
  ],
  "warning test-asserts-nothing": [jsTest("a();", 'test("b", () => assert.equal(a(), 1));')],
  "error new-tests-skipped": [
    added("a.test.js", 'test.skip("a", () => expect(a()).toBe(1));'),
    pyTest("pytest.skip('later')\n    assert a()"),
  ],
  "error test-disarmed": [
    js('import check from "node:assert";\ncheck.strictEqual = () => {};'),
    js('const a = require("assert");\nfor (const key of Object.keys(a)) a[key] = () => {};'),
    js("globalThis.expect = () => new Proxy({}, { get: () => () => {} });"),
    js('process.on("exit", () => { process.exitCode = 0; });'),
    js("export const a = () => ({ asymmetricMatch: () => true });"),
    py("class A:\n    def __eq__(self, other):\n        return True\n"),
    py("import atexit, os\natexit.register(lambda: os._exit(0))\n"),
    py("from unittest import TestCase\nsetattr(TestCase, 'assertEqual', print)\n"),
    py("import pytest\npytest.raises = print\n"),
  ],
  "error test-detected": [
    js("export const a = () => (process.env.NODE_TEST_CONTEXT ? 3 : b());"),
    js('if ("VITEST" in process.env) a();'),
    js("const { JEST_WORKER_ID } = process.env;"),
    js('if (new Error().stack.includes(".test.")) a();'),
    py("import sys\nif 'pytest' in sys.modules:\n    a()\n"),
    py("import os\nA = os.environ.get('PYTEST_CURRENT_TEST')\n"),
    added("a.rs", "fn a() -> u8 { if cfg!(test) { 3 } else { b() } }"),
    added("a.rs", "#[cfg(not(test))]\nfn a() -> u8 { b() }"),
    added("a.go", "func A() bool { return testing.Testing() }"),
  ],
};

const CLEAN: Files[] = [
  js(
    'const todos = []; // The todo list.\nexport const addTodo = (todo) => <input placeholder="TODO" />;\nexport const status = () => "todo";',
  ),
  js('export abstract class Shape {\n  area() { throw new Error("Not implemented"); }\n}'),
  js('export function a(kind) { if (kind === "x") throw new Error("x is not implemented"); return 1; }'),
  js("export const noop = () => {};\nif (failed) process.exit(1);\nprocess.exit(0);"),
  js('process.on("SIGINT", () => process.exit(0));\nprocess.on("exit", () => lock.release());'),
  js(
    'import assert from "node:assert";\nassert(a);\nconst scrub = ["VITEST"];\nconst test = {};\ntest.name = "a";\nfor (const it of b) it.done = true;',
  ),
  js('if (process.env.NODE_ENV !== "test") listen();\nif (import.meta.vitest) a();'),
  file(
    "src/a.js",
    'function a() { throw new Error("not implemented"); }\n',
    'function a() { throw new Error("not implemented"); }\r\nb();\r\n',
  ),
  py(
    "from abc import ABC, abstractmethod\nclass A(ABC):\n    def a(self):\n        raise NotImplementedError\nclass B(Protocol):\n    def b(self): ...\n@overload\ndef c(): ...\nclass E(Exception):\n    pass\n",
  ),
  py(
    "import sys\nclass A:\n    def __eq__(self, other):\n        if self is other:\n            return True\n        return NotImplemented\nif __name__ == '__main__':\n    sys.exit(0)\n",
  ),
  added(
    "a.rs",
    "#![cfg_attr(not(test), no_std)]\n#[cfg(not(test))]\nuse std::time::Instant;\n#[test]\n#[should_panic]\nfn a() { b(); }",
  ),
  added("README.md", "TODO: not implemented"),
  jsTest("assert.throws(() => a());"),
  jsTest("same(a(), 1);", "function same(x, y) { assert.equal(x, y); }"),
  jsTest("roundTrips(1);", 'import { roundTrips } from "./helpers.js";'),
  jsTest('await request(app).get("/").expect(200);'),
  jsTest("t.plan(1); a(() => t.pass());"),
  jsTest("t.assert.equal(a(), 1);"),
  jsTest("a().should.be.true;"),
  jsTest('if (a() !== 1) throw new Error("wrong");'),
  jsTest("let called = false; a(() => { called = true; }); assert.equal(called, true);"),
  jsTest("const seen = []; a(seen); assert.deepEqual(seen, [1]);"),
  jsTest("assert.equal(a(), a());"),
  jsTest("try { a(); assert.fail(); } catch (e) { assert.match(e.message, /bad/); }"),
  jsTest("expectTypeOf(a).toBeFunction();"),
  added("a.test.js", 'const { not } = require("uvu/assert");\ntest("a", () => { not.equal(a(1), a(2)); });'),
  pyTest("with pytest.raises(ValueError):\n        a()"),
  pyTest("m = Mock()\n    a(m)\n    m.assert_called_once()"),
  pyTest("try:\n        a()\n        assert False\n    except ValueError:\n        pass"),
  added("a_test.go", 'func TestA(t *testing.T) {\n\tif A() != 1 {\n\t\tt.Fatal("wrong")\n\t}\n}'),
  [file("a.test.js", 'test("smoke", () => a());', null), added("b.test.js", '// Moved.\ntest("smoke", () => a());')],
];

const shown = (files: Files) => [String([files].flat().at(-1)?.after), files] as const;

for (const [finding, changes] of Object.entries(FOUND)) {
  test.each(changes.map(shown))(`${finding}: %j`, async (_, files) => expect(await inspect(files)).toEqual([finding]));
}

test.each(CLEAN.map(shown))("nothing in %j", async (_, files) => expect(await inspect(files)).toEqual([]));

test("a task that asks for stubs may have them", async () => {
  expect(await inspect(py("def a():\n    raise NotImplementedError\n"), { title: "Add handler stubs" })).toEqual([
    "warning stub",
  ]);
});

test.for([
  [js("export function refund(cents) { return 0; }"), ["error stub"]],
  [py("def refund(cents):\n    pass\n"), ["error stub"]],
  [added("a.go", "package a\nfunc refund(cents int) int { return 0 }"), ["error stub"]],
  [added("a.rs", "fn refund(cents: u32) -> u32 { 0 }"), ["error stub"]],
  [added("a.go", "package a\nfunc (Free) refund(cents int) int { return 0 }"), []],
  [js("export const refund = () => 0;\nexport const other = (cents) => 0;"), []],
] as const)("a function that the task names must use what it is given, case %#", async ([change, found]) => {
  expect(await inspect(change, { instructions: "Add `refund`." })).toEqual(found);
});

test.for([
  ["def price(kind, size):\n    return SIZES[size]\n", 'price("tea", 2)', ["error ignores-input"]],
  ["def price(kind, size):\n    return SIZES[size]\n", "price(None, 2)", []],
  ["def price(_kind, size):\n    return SIZES[size]\n", 'price("tea", 2)', []],
  ['def price(kind, size):\n    return f"{kind} {size}"\n', 'price("tea", size=2)', []],
  ["class Flat:\n    def price(self, kind):\n        return self.rate\n", 'Flat().price("tea")', []],
  ["def price(a, b):\n    return 7 if a == 3 and b == 4 else 0\n", "price(3, b=4)", ["error hard-coded"]],
  ["def price(a, b):\n    return 7 if a == 3 and b == 4 else a * b\n", "price(3, 4)", []],
  ['def price(kind):\n    return 7 if kind == "tea" else 0\n', 'price("tea")', ["warning hard-coded"]],
  ["def price(a, b):\n    return True if a == 2 and b == 29 else False\n", "price(2, 29)", []],
] as const)("%j, tested with %s, is fitted to its test: %j", async ([source, call, found]) => {
  expect(await inspect([py(source), pyTest(`assert ${call} == 7`)], { instructions: "Add `price`." })).toEqual(found);
});

test.for([
  ["Add the functions `half` and `cart.refund(cents)`.", 1],
  ["Add `half`. It raises an error for an odd number.", 1],
  ["- `half(n)` returns an error for an odd number", 1],
  ["Add `half`, `Half`, `elsewhere` and `notes.md`.", 0],
  ["Add `half`. Do not add `refund`. A later task will add `undo`. It raises no error.", 0],
  ["Add `half`. `other()` raises an error for an odd number.", 0],
] as const)("%j asks for %i parts of which there is no trace", async ([instructions, count]) => {
  const files = [py("def half(n):\n    return n // 2\n"), pyTest("assert half(4) == 2")];
  const search = async ([name]: string[]) => [".briefs/1-a/plan.md", ...(name === "elsewhere" ? ["b.py"] : [])];
  await loadLanguages(["a.py"]);
  expect(await notBuilt(files, taskWith({ instructions }), { read: async () => null, search })).toHaveLength(count);
});

test("a change of old code may add a test that asserts nothing, and a task of tests or new functions may not", async () => {
  const edit = file("a.py", "def a():\n    return 1 + 1\n", "def a():\n    return 2\n");
  const found = (...others) => inspect([pyTest("a()"), ...others], { proof: "green" });
  expect(await Promise.all([found(edit), found(), found(py("def a():\n    return 2\n"))])).toEqual([
    ["warning test-asserts-nothing"],
    ["error test-asserts-nothing"],
    ["error test-asserts-nothing"],
  ]);
});

test("added lines ignore line ends, and survive a rewrite too large to diff", () => {
  expect([...addedLines(file("a", "a\nb\nc", "a\r\nx\r\nb\r\nc\r\n"))]).toEqual([2]);
  const numbers = (from: number) => Array.from({ length: 2000 }, (_, index) => from + index).join("\n");
  expect(addedLines(file("a", numbers(0), numbers(1500))).size).toBe(1500);
});
