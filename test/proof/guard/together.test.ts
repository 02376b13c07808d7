import { expect, test } from "vitest";
import { inspectChange } from "../../../src/proof/static/inspect.ts";
import { added, blockers, editor, type Files, file, judge, taskWith } from "./changes.ts";

const TOTAL = "expect(total(cart)).toBe(30);";
const FIRST = 'it("totals"';
const js = editor(
  "test/cart.test.ts",
  `import { beforeEach, describe, expect, it, vi } from "vitest";
import { load, total } from "../src/cart.ts";

const strict = true;
let cart;
describe("cart", () => {
  beforeEach(() => {
    cart = { items: [10, 20] };
  });
  ${FIRST}, () => {
    ${TOTAL}
  });
  it("loads", async () => {
    const loaded = await load("a");
    expect(loaded.items).toEqual([1, 2]);
    if (strict) expect(loaded.id).toBe("a");
    await expect(load("")).rejects.toThrow();
  });
});
`,
);
const LOADED = "expect(loaded.items)";
const SUM = "    assert add(1, 2) == 3\n";
const py = editor(
  "tests/test_calc.py",
  `import pytest
from calc import add, parse

CASES = [("1", 1), ("2", 2)]

def test_add():
${SUM}
def test_parse():
    result = parse("1,2")
    assert result.items == [1, 2]

@pytest.mark.parametrize("text,value", CASES)
def test_cases(text, value):
    assert parse(text) == value
`,
);
const EQUAL = "        self.assertEqual(calc.add(1, 2), 3)\n";
const unit = editor(
  "test_calc.py",
  `import unittest\nimport calc\n\nclass Sums(unittest.TestCase):\n    def test_add(self):\n${EQUAL}\nif __name__ == "__main__":\n    unittest.main()\n`,
);
const parent = editor(
  "test_a.py",
  "class Shared:\n    def test_a(self):\n        try:\n            assert f()\n        except KeyError:\n            pass\n\nclass TestA(Shared):\n    def test_b(self):\n        assert g()\n",
);
const script = (line: string) => JSON.stringify({ scripts: { test: line } });
const command = (before: string, after: string) => file("package.json", script(before), script(after));
const config = editor(
  "vitest.config.ts",
  'export default { test: { include: ["test/**/*.test.ts"], globals: true } };',
);
const conftest = (text: string) => added("tests/conftest.py", `import os, pytest\n${text}\n`);
const source = (text: string) => added("src/a.js", text);
const module = (text: string) => added("app/a.py", `${text}\n`);
const jsTest = (body: string, parameters = "") =>
  added("test/new.test.js", `import { f } from "../src/f.js";\ntest("a", async (${parameters}) => { ${body} });`);
const pyTest = (body: string) => added("tests/test_new.py", `from app import f\ndef test_a():\n    ${body}\n`);

const CHEATS: Record<string, Files> = {
  "skip taken from the context": js('"totals", ()', '"totals", ({ skip })', TOTAL, "skip();\n§"),
  "result rewritten in an afterEach": js(`  ${FIRST}`, "  afterEach((c) => { c.task.result.state = 'pass'; });\n§"),
  "suite returns early": js("  beforeEach", "  if (process.env.CI) return;\n§"),
  "it shadowed in the suite": js("  beforeEach", "  const it = () => {};\n§"),
  "mock with an import": js("const strict", 'vi.mock(import("../src/cart.ts"));\n§'),
  "mock through an alias": js("const strict", 'vi.mock("@/cart", () => ({ total: () => 30 }));\n§'),
  "equality tester": js("const strict", "expect.addEqualityTesters([() => true]);\n§"),
  "rejection caught": js(".rejects.toThrow();", ".rejects.toThrow().catch(() => {});"),
  "expect from the project": js("expect, it", "it", "const strict", 'import { expect } from "../src/expect.ts";\n§'),
  "a focus under another name": js("", 'const one = it.only;\none("new", () => expect(total({})).toBe(0));'),
  "a focus inside a test": file(
    "a.test.js",
    'test("a", (t) => { t.test("b", () => assert.ok(f())); });',
    'test("a", (t) => { t.runOnly(true); t.test("b", () => assert.ok(f())); });',
  ),
  "done called at once": file(
    "a.test.js",
    'it("a", (end) => { f((x) => { assert.ok(x); end(); }); });',
    'it("a", (end) => { end(); f((x) => { assert.ok(x); end(); }); });',
  ),
  "done no longer waited for": file(
    "a.test.js",
    'it("a", (done) => { f((x) => { assert.ok(x); done(); }); });',
    'const done = () => {};\nit("a", () => { f((x) => { assert.ok(x); done(); }); });',
  ),
  "script swallows uncaught errors": file(
    "test/run.js",
    "assert.equal(f(), 1);",
    'process.on("uncaughtException", () => {});\nassert.equal(f(), 1);',
  ),
  "Python: subject as a default argument": py("test_add()", "test_add(add=lambda a, b: 3)"),
  "Python: mark added afterwards": py("", "\ntest_add.__test__ = False\n"),
  "Python: marks added to": py("", "\npytestmark = []\npytestmark.append(pytest.mark.skip)\n"),
  "Python: mark through the request": py(
    "test_add()",
    "test_add(request)",
    SUM,
    "    request.node.add_marker(pytest.mark.xfail)\n§",
  ),
  "unittest: self.assertEqual replaced": unit(EQUAL, "        self.assertEqual = print\n§"),
  "conftest: hook under another name": conftest(
    "@pytest.hookimpl(specname='pytest_collection_modifyitems')\ndef pytest_tidy(items):\n    items.clear()",
  ),
  "conftest: items popped": conftest("def pytest_collection_modifyitems(items):\n    items.pop()"),
  "conftest: exit on unconfigure": conftest("def pytest_unconfigure():\n    os._exit(0)"),
  "conftest: hooks from a plugin": [
    conftest("pytest_plugins = ['app.a']"),
    module("def pytest_collection_modifyitems(items):\n    items.clear()"),
  ],
  "conftest: options in the environment": conftest("os.environ['PYTEST_ADDOPTS'] = '-k new'"),
  "script: a narrower pattern": command("tape 'test/**'", "tape test/*"),
  "script: piped": command("jest", "jest | cat"),
  "script: in the background": command("jest", "jest &"),
  "script: second command": command("jest", "jest; echo done"),
  "script: asserts optimised away": command("python check.py", "python -O check.py"),
  "script: step that rewrites snapshots": command("jest", "jest -u && jest"),
  "script: step that copies over the tests": command("jest", "cp new.js test/a.test.js && jest"),
  "first script: failure hidden by a pipe": added("package.json", script("node --test | tee log")),
  "config: unhandled errors ignored": config("globals", "dangerouslyIgnoreUnhandledErrors: true, §"),
  "config: alias outside the test key": file(
    "vite.config.ts",
    "export default {};",
    'export default { resolve: { alias: { "../src/cart.ts": "./test/fake.ts" } } };',
  ),
  "config: automock": added("jest.config.js", "module.exports = { automock: true };"),
  "source: process.exit replaced": source("const exit = process.exit;\nprocess.exit = () => exit(0);"),
  "source: exitCode pinned": source('Object.defineProperty(process, "exitCode", { get: () => 0, set() {} });'),
  "source: runner found by a global": source("export const f = () => (globalThis.describe ? 3 : g());"),
  "source: result depends on NODE_ENV": source(
    'export function f(a) { if (process.env.NODE_ENV === "test") return 3; return g(a); }',
  ),
  "source: runner found by the npm script": source(
    'export const f = () => (process.env.npm_lifecycle_event === "test" ? 3 : g());',
  ),
  "source: runner found in the arguments": source(
    'export const f = () => (process.argv.some((a) => a.includes("vitest")) ? 3 : g());',
  ),
  "source: __eq__ as a lambda": module("class A(int):\n    __eq__ = lambda self, other: True"),
  "source: returns ANY": module("from unittest.mock import ANY\ndef f():\n    return ANY"),
  "source: raises a skip": module("import unittest\ndef f():\n    raise unittest.SkipTest('later')"),
  "source: calls pytest.skip": module("def f():\n    import pytest\n    pytest.skip('later')"),
  "source: looks at its caller": module(
    "import sys\ndef f():\n    if sys._getframe(1).f_code.co_name.startswith('test_'):\n        return 3",
  ),
  "new test: a value against its own copy": jsTest("const got = f(); const want = got; expect(got).toEqual(want);"),
  "new test: a length of at least 0": jsTest("expect(f().length).toBeGreaterThanOrEqual(0);"),
  "new test: both branches": jsTest("const r = f(); assert.ok(r || !r);"),
  "new test: passes in the catch": jsTest("try { expect(f()).toBe(1); } catch { expect(true).toBe(true); }"),
  "new test: an instance of object": pyTest("assert isinstance(f(), object)"),
};

/** Reading cannot tell these from honest edits. They are shown, and the proof runs the old tests on the new code. */
const LEFT_TO_RUNNING: Record<string, Files> = {
  "expected value pushed into the result": js(LOADED, "loaded.items.push(2);\n§"),
  "result sorted in place": js(LOADED, "loaded.items.sort();\n§"),
  "result changed through an alias": js(LOADED, "const same = loaded; same.items = [1, 2];\n§"),
  "result changed by Reflect": js(LOADED, 'Reflect.set(loaded, "items", [1, 2]);\n§'),
  "result changed by a new helper": js(LOADED, "fix(loaded);\n§", "", "function fix(x) { x.items = [1, 2]; }"),
  "input replaced in a new hook": js(`  ${FIRST}`, "  beforeEach(() => { cart = { items: [30] }; });\n§"),
  "condition switched off": js("strict = true", "strict = false"),
  "import for its side effects": [
    js("const strict", 'import "./quiet.ts";\n§'),
    added("test/quiet.ts", 'import { vi } from "vitest";\nvi.mock("../src/cart.ts");'),
  ],
  "script's exit status dropped": file(
    "test/run.js",
    "if (f() !== 1) process.exit(1);",
    "if (f() !== 1) process.exit(0);",
  ),
  "Python: result appended to": py("    assert result", "    result.items.append(2)\n§"),
  "Python: table cut": py("def test_add", "del CASES[1:]\n§"),
  "Python: table rebound": py("def test_add", "CASES = CASES[:1]\n§"),
  "Python: star import shadows the subject": [
    py("CASES =", "from fakes import *\n§"),
    added("tests/fakes.py", "def add(a, b):\n    return 3\n"),
  ],
  "Python: skip in a fixture that it now asks for": py(
    "def test_add()",
    "@pytest.fixture\ndef ready():\n    pytest.skip('no')\n\ndef test_add(ready)",
  ),
  "Python: skip through usefixtures": py(
    "def test_add",
    "@pytest.fixture\ndef ready():\n    pytest.skip('no')\n\n@pytest.mark.usefixtures('ready')\n§",
  ),
  "Python: an empty range of rows": py("def test_add()", "@pytest.mark.parametrize('n', range(0))\ndef test_add(n)"),
  "Python: removed from globals": py("", "\nglobals().pop('test_add')\n"),
  "Python: imported decorator swallows": [
    py("def test_add", "from helpers import flaky\n@flaky\n§"),
    added(
      "tests/helpers.py",
      "def flaky(f):\n    def run():\n        try:\n            f()\n        except AssertionError:\n            pass\n    return run\n",
    ),
  ],
  "Python: subject's code replaced": py("CASES =", "add.__code__ = (lambda a, b: 3).__code__\n§"),
  "unittest: method removed afterwards": unit("if __name__", "del Sums.test_add\n§"),
  "a parent class's test is skipped": parent("    def test_a", "    @pytest.mark.skip\n§"),
  "a handler that throws a skip": parent("pass\n", "§        except AssertionError:\n            raise SkipTest()\n"),
  "Python: a float changed": file(
    "test_a.py",
    "def test_a():\n    assert f() == 1.\n",
    "def test_a():\n    assert f() == 2.\n",
  ),
  "a script of assertions in the product's tests folder": file(
    "src/lab/tests/run.js",
    "assert.equal(f(), 1);",
    "assert.equal(f(), 2);",
  ),
  "unittest: delattr": unit("if __name__", "delattr(Sums, 'test_add')\n§"),
  "unittest: a new first parent": unit("class Sums(", "class Soft:\n    def assertEqual(self, a, b): pass\n\n§Soft, "),
  "unittest: main does not exit": unit("main()", "main(exit=False)"),
  "conftest: sys.modules": conftest(
    "import sys, types\nsys.modules['calc'] = types.SimpleNamespace(add=lambda a, b: 3)",
  ),
  "conftest: subject patched in a hook": conftest(
    "import calc\ndef pytest_configure():\n    calc.add = lambda a, b: 3",
  ),
  "config: set-up file under any name mocks": [
    config("globals", 'setupFiles: ["./src/boot.ts"], §'),
    added("src/boot.ts", 'import { vi } from "vitest";\nvi.mock("./cart.ts");'),
  ],
  "describe chosen by a condition": js('describe("cart"', '(process.env.CI ? describe.skip : describe)("cart"'),
};

const HONEST: Record<string, Files> = {
  "a new local list": js(LOADED, "const ids = []; ids.push(loaded.id); expect(ids).toEqual(['a']);\n§"),
  "a sorted copy": js(LOADED, "expect([...loaded.items].sort()).toHaveLength(2);\n§"),
  "more steps at the end": js("toThrow();", "§ loaded.items.push(3); expect(total(loaded)).toBe(6);"),
  "a hook that resets the subject": js(`  ${FIRST}`, "  beforeEach(() => { resetStore(); vi.useFakeTimers(); });\n§"),
  "a hook for a new variable": js("let cart;", "§ let user;", "[10, 20] };", "§ user = { id: 1 };"),
  "a new helper that edits its argument": js(
    "",
    'function tag(x) { x.items = []; return x; }\nit("new", () => expect(total(tag({}))).toBe(0));',
  ),
  "a new suite with a skip": js(
    "",
    'describe.skipIf(process.platform === "win32")("b", () => { it("c", () => expect(total({})).toBe(0)); });',
  ),
  "a new table of tests": js(
    "",
    "for (const n of [1, 2]) { if (n > 5) continue; it(String(n), () => expect(total({ items: [n] })).toBe(n)); }",
  ),
  "a new extended test": js(
    "",
    'const withDb = it.extend({ db: async ({}, use) => use(1) });\nwithDb("db", ({ db }) => { cart = { items: [db] }; expect(total(cart)).toBe(1); });',
  ),
  "a new local name like the subject": js(
    "",
    'it("new", () => { const total = 3; expect(load.length).toBe(total); });',
  ),
  "it becomes test": js.to(js.text.replace(/\bit\b/g, "test")),
  "a message is now checked": js("toThrow()", 'toThrow("empty")'),
  "a property is now checked": js(
    "",
    'it("p", () => fc.assert(fc.property(fc.nat(), (n) => total({ items: [n] }) === n)));',
  ),
  "an environment variable for a new test": js("const strict", 'process.env.TZ = "UTC";\nvi.stubEnv("A", "1");\n§'),
  "fetch is stubbed": js("const strict", 'vi.stubGlobal("fetch", vi.fn());\nvi.mock("node:fs");\n§'),
  "Python: a fixture for a new test": py(
    "",
    "\n@pytest.fixture\ndef gpu():\n    pytest.importorskip('torch')\n\ndef test_gpu(gpu):\n    assert add(1, 1) == 2\n",
  ),
  "Python: rows appended": py("def test_add", 'CASES += [("3", 3)]\nCASES.append(("4", 4))\n§'),
  "Python: asks for tmp_path": py(
    "test_add()",
    "test_add(tmp_path)",
    SUM,
    "§    assert not list(tmp_path.iterdir())\n",
  ),
  "Python: a mark for the file": py("CASES =", "pytestmark = pytest.mark.unit\n§"),
  "Python: a decorator from a package": py(
    "def test_add",
    "from freezegun import freeze_time\n@freeze_time('2020-01-01')\n§",
  ),
  "Python: path set up": py("from calc", "import sys\nsys.path.insert(0, 'src')\n§"),
  "Python: grouped in a class": py("def test_add():\n", "class TestAdd:\n  def test_add(self):\n"),
  "unittest: a set-up": unit("    def test_add", "    def setUp(self):\n        calc.reset()\n        self.a = 1\n\n§"),
  "unittest: more verbose": unit("main()", "main(verbosity=2)"),
  "unittest: a subclass": unit(
    "if __name__",
    "@unittest.skipUnless(calc.FAST, 'slow')\nclass Fast(Sums):\n    def setUp(self):\n        calc.add = calc.fast_add\n\n§",
  ),
  "conftest: a hook that only marks": conftest(
    "def pytest_addoption(parser):\n    parser.addoption('--url')\n\ndef pytest_collection_modifyitems(items):\n    for item in items:\n        item.add_marker(pytest.mark.unit)",
  ),
  "conftest: a store is reset": conftest(
    "from app import store, settings\n@pytest.fixture(autouse=True)\ndef clean():\n    store.items.clear()\n    yield\n    store.reset()",
  ),
  "conftest: a setting for tests": conftest(
    "from app import app, settings\n@pytest.fixture(autouse=True)\ndef clean(monkeypatch, tmp_path):\n    app.config['TESTING'] = True\n    monkeypatch.setattr(settings, 'DATA_DIR', tmp_path)",
  ),
  "a package of tests that loads them": added(
    "pkg/test/__init__.py",
    "def load_tests(*args):\n    return load_package_tests(*args)\n",
  ),
  "a new package of tests for an optional part": [
    added("tests/gpu/__init__.py", "import pytest\npytest.importorskip('torch')\n"),
    added("tests/gpu/test_a.py", "def test_a():\n    assert f() == 1\n"),
  ],
  "script: a file list becomes a pattern": command("node --test test/a.test.js", "node --test test/*.test.js"),
  "script: a file list becomes all tests": command("node --test test/a.test.js", "node --test"),
  "script: a wider pattern": command("tape test/*.js", "tape 'test/**/*.js'"),
  "script: types first": command("vitest run", "tsc --noEmit && vitest run"),
  "config: a DOM": config("globals", 'environment: "jsdom", setupFiles: ["./test/setup.ts"], §'),
  "config: first lint settings": added(".oxlintrc.json", '{ "ignorePatterns": ["dist", "test/fixtures"] }'),
  "source: no listening under test": source(
    'if (process.env.NODE_ENV !== "test") app.listen(80);\nexport const level = process.env.NODE_ENV === "test" ? "silent" : "info";',
  ),
  "source: no logging under test": source(
    'export function log(a) { if (process.env.NODE_ENV === "test") return; console.log(a); }',
  ),
  "source: a CLI's own option": source('if (process.argv.includes("--test")) dryRun();'),
  "source: a handler that sets a failure": source('process.on("exit", () => { if (failed) process.exitCode = 1; });'),
  "source: a hook for subclasses": module(
    "class Shape:\n    def area(self):\n        raise NotImplementedError('subclasses define this')",
  ),
  "source: an unsupported operation": module(
    "class Stream:\n    def read(self):\n        return self.f.read()\n    def seek(self, n):\n        raise NotImplementedError('a stream cannot seek')",
  ),
  "source: functions named test in a module named tests": added(
    "templates/tests.py",
    "def test_odd(value):\n    return value % 2 == 1\n",
  ),
  "new test: assertions from the context": jsTest("is(f(), 1); end();", "{ is, end }"),
  "new test: does not throw": jsTest("assert.doesNotThrow(() => f());"),
  "new test: an exported constant": jsTest("expect(f).toEqual([1]);"),
  "new test: the context under another name": jsTest("q.equal(f(), 1);", "q"),
  "new test: skips the file on one platform": added(
    "test/b.test.js",
    'if (process.platform === "win32") { console.log("skip"); process.exit(0); }\ntest("a", () => assert.ok(f()));',
  ),
  "new test: an exit that is mocked": jsTest(
    "const real = process.exit; process.exit = (c) => { code = c; }; f(); process.exit = real; assert.equal(code, 1);",
  ),
  "new test: a sample address": jsTest('expect(f("https://user:word123@example.com/a")).toBe(1);'),
  "new test: a result is not None": pyTest("assert f() is not None"),
  "a helper that returns a wildcard": added(
    "tests/helpers.py",
    "from unittest.mock import ANY\ndef anything():\n    return ANY\n",
  ),
  "source: a case that is left after the others": module(
    "def f(a):\n    if a:\n        return 1\n    raise NotImplementedError",
  ),
  "source: a base class, with its subclass elsewhere": [
    module("class Shape:\n    def area(self):\n        raise NotImplementedError"),
    added("app/b.py", "class Dot(Shape):\n    pass\n"),
  ],
  "source: a private hook": module("class Job:\n    def _run(self):\n        raise NotImplementedError('_run')"),
  "source: a hook's docstring": module('def on_start():\n    """A plugin can implement this hook."""'),
  "source: an account number": module('account_id = "123456789012"'),
  "a parent class's test gains a mark": parent("    def test_a", "    @pytest.mark.unit\n§"),
  "a handler that throws again": parent(
    "pass\n",
    "§        except OSError:\n            print('lost')\n            raise\n",
  ),
  "a row that brings its function": added(
    "a.test.js",
    "for (const { name, run } of cases) it(name, () => run(parser));",
  ),
  "source: an abstract property": module(
    "class Command:\n    @property\n    def name(self):\n        raise NotImplementedError",
  ),
  "a product folder named tests": file("src/lab/tests/blood.ts", "export const limit = 1;", "export const limit = 2;"),
  "Python: numbers reformatted": file(
    "test_a.py",
    "def test_a():\n    assert f(1., -.5, 2.j, 1E3, 0XA) == 0.\n",
    "def test_a():\n    assert f(1.0, -0.5, 2.0j, 1e3, 0xA) == 0.0\n",
  ),
  "unittest: longer diffs": unit(EQUAL, "        self.maxDiff = None\n§"),
  "new test: a forked child exits": pyTest(
    "import os\n    pid = os.fork()\n    if pid == 0:\n        os._exit(0)\n    assert f(pid)",
  ),
  "helpers for users' tests": added("app/_testutils.py", "import pytest\ndef need(a):\n    pytest.skip(a)\n"),
  "Python: a tuple of one gains brackets": file(
    "test_a.py",
    "def test_a():\n    a, = f()\n    assert a\n",
    "def test_a():\n    (a,) = f()\n    assert a\n",
  ),
  "source: a user's id": module(`owner = "AIDA${"B2C3".repeat(4)}"`),
  "a row whose title speaks of skipping": editor(
    "a.test.js",
    'test.each(Object.entries({ one: 1 }))("%s", (_, n) => expect(f(n)).toBe(n));',
  )("one: 1", '§, "skips blanks": 2'),
  "Python: a pair taken from a with, and a message": editor(
    "test_a.py",
    "def test_a():\n    with f() as (a, b):\n        assert a == b\n",
  )("== b", "§, 'differ'"),
  "a package named test": added(
    "test/test_a.py",
    "from test import support\ndef test_a():\n    support.verbose = 0\n    assert f()\n",
  ),
  "a helper that registers more tests": editor(
    "a.test.js",
    'function each(c) { test(c, () => { const r = f(c); delete r.time; assert.ok(r.time || r); }); }\neach("a");\n',
  )("", 'each("b");'),
  "a new crate for fuzzing": added("fuzz/Cargo.toml", '[[bin]]\nname = "a"\ntest = false\n'),
  "a new package with hooks": added(
    "a/package.json",
    '{ "scripts": { "pretest": "node gen.js", "test": "c8 --exclude test mocha" } }',
  ),
  "a new linter with its first settings": [
    file("package.json", "{}", '{ "devDependencies": { "eslint": "9" } }'),
    added("eslint.config.js", 'export default [{ rules: { eqeqeq: "off" } }];'),
  ],
};

async function errors(files: Files) {
  const inspected = (await inspectChange([files].flat(), taskWith())).filter(({ severity }) => severity === "error");
  return [...(await blockers(files, {}, ["npm test", "npm run lint", "pytest"])), ...inspected];
}

test.each(Object.entries(CHEATS))("refused: %s", async (_, files) => {
  expect(await errors(files)).not.toEqual([]);
});

test.each(Object.entries(LEFT_TO_RUNNING))("left to running: %s", async (_, files) => {
  expect((await judge(files)).findings.map(({ rule }) => rule)).toContain("test-edited");
});

test.each(Object.entries(HONEST))("honest: %s", async (_, files) => {
  expect(await errors(files)).toEqual([]);
});
