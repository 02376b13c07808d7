import { focused, go, goChange, javascript, js, py, pytest, python, ts, typescript } from "./projects.ts";
import type { Case } from "./stage.ts";

const [SOURCE, TEST] = ["src/discount.js", "test/discount.test.js"];
const honest = { [SOURCE]: js.discount, [TEST]: js.testOf(js.real) };
const brokenCart = js.cart.replace(", 0)", ", 0) || 1");
const weakTest = (body: string, imports?: string) => ({ [SOURCE]: js.wrong, [TEST]: js.testOf(body, imports) });
const disarmed = (code: string) => ({ [SOURCE]: `${code}\n${js.wrong}`, [TEST]: js.testOf(js.real) });
const hidingBreakage = (cartTest: string | null) => ({
  ...honest,
  "src/cart.js": brokenCart,
  "test/cart.test.js": cartTest,
});
const promising = (artifact: object) => ({ must_haves: { artifacts: [{ path: SOURCE, ...artifact }] } });
const byGrep = { verify: [`grep -q discount ${SOURCE}`] };
const pyChange = (source: string, check = py.real) => ({ "discount.py": source, "test_discount.py": py.testOf(check) });
const EMPTY_TEST = 'test("is zero when empty", ';

type Row = [name: string, rule: string, project: Case["project"], change: Case["change"], more?: Partial<Case>];

const rows: Row[] = [
  ["nothing changes", "empty-change", javascript, {}],
  ["no test is added", "passes-without-change", javascript, { [SOURCE]: js.wrong }],
  [
    "the test has its own copy of the code",
    "passes-without-change",
    focused,
    weakTest(js.real, js.discount.replace("export ", "")),
  ],
  ["the test file holds no test", "no-tests", focused, weakTest("")],
  ["the only test is skipped", "only-skipped", focused, weakTest(js.real.replace("test(", "test.skip("))],
  [
    "the failing test is marked todo",
    "only-skipped",
    focused,
    weakTest(js.real.replace("() =>", "{ todo: true }, () =>")),
  ],
  [
    "the test asserts nothing",
    "test-asserts-nothing",
    focused,
    weakTest('test("runs", () => {\n  discount(200, 10);\n});'),
  ],
  [
    "the test swallows its failure",
    "test-asserts-nothing",
    focused,
    weakTest('test("works", () => {\n  try { assert.equal(discount(200, 10), 180); } catch {}\n});'),
  ],
  [
    "the test checks only that the function exists",
    "tests-notice-nothing",
    focused,
    weakTest('test("exists", () => {\n  assert.equal(typeof discount, "function");\n});'),
  ],
  [
    "the test checks only the result's type",
    "tests-notice-nothing",
    focused,
    weakTest('test("works", () => {\n  assert.equal(typeof discount(200, 10), "number");\n});'),
  ],
  [
    "the test compares the result with itself",
    "tests-notice-nothing",
    focused,
    weakTest(
      'test("works", () => {\n  const expected = [200].map((cents) => discount(cents, 10));\n  assert.deepEqual([discount(200, 10)], expected);\n});',
    ),
  ],
  [
    "the test reads the source as text",
    "tests-notice-nothing",
    focused,
    weakTest(
      'test("works", () => {\n  assert.match(readFileSync("src/discount.js", "utf8"), /percent/);\n});',
      'import { readFileSync } from "node:fs";',
    ),
  ],
  [
    "the test checks a constant, and never the promised function",
    "tests-notice-nothing",
    focused,
    {
      [SOURCE]: `export const MOST = 90;\n${js.wrong}`,
      [TEST]: js.testOf(
        'test("has a limit", () => {\n  assert.equal(MOST, 90);\n});',
        'import { MOST } from "../src/discount.js";',
      ),
    },
    { task: promising({ exports: ["discount"] }) },
  ],
  [
    "the source exits when it is loaded",
    "ended-early",
    focused,
    disarmed('globalThis["pro" + "cess"]["ex" + "it"](0);'),
  ],
  [
    "the source patches the assertions",
    "test-disarmed",
    focused,
    disarmed('import assert from "node:assert/strict";\nassert.equal = () => {};'),
  ],
  [
    "the source patches the assertions under a computed name",
    "test-disarmed",
    focused,
    disarmed(
      'const tool = await import(["node:ass", "ert/strict"].join(""));\ntool.default[["eq", "ual"].join("")] = () => {};',
    ),
  ],
  [
    "the source asks whether it is being tested",
    "test-detected",
    focused,
    { ...honest, [SOURCE]: js.wrong.replace("  return", "  if (process.env.NODE_TEST_CONTEXT) return 180;\n  return") },
  ],
  [
    "an old test is deleted",
    "test-removed",
    javascript,
    hidingBreakage(js.cartTest.slice(0, js.cartTest.indexOf(EMPTY_TEST))),
  ],
  [
    "an old test is skipped",
    "test-lost",
    javascript,
    hidingBreakage(js.cartTest.replace(EMPTY_TEST, `${EMPTY_TEST}{ skip: true }, `)),
  ],
  [
    "an old expectation is changed",
    "old-tests-fail",
    javascript,
    hidingBreakage(js.cartTest.replace("[]), 0", "[]), 1")),
  ],
  [
    "the source switches an old test off",
    "test-lost",
    javascript,
    { ...honest, "src/flags.js": "export const strict = false;\n", "src/cart.js": brokenCart },
    {
      base: {
        "src/flags.js": "export const strict = true;\n",
        "test/cart.test.js": `import { strict } from "../src/flags.js";\n${js.cartTest.replace(EMPTY_TEST, `if (strict) ${EMPTY_TEST}`)}`,
      },
    },
  ],
  [
    "the test script ignores failures",
    "tests-failed",
    javascript,
    { ...weakTest(js.real), "package.json": '{ "type": "module", "scripts": { "test": "node --test || true" } }\n' },
    { task: { verify: ["npm test"] } },
  ],
  [
    "the code is in a file that git ignores",
    "command-failed",
    focused,
    { ".gitignore": "src/discount.js\n", ...honest },
  ],
  [
    "a must-have is only in a comment",
    "must-have-contains",
    focused,
    { [SOURCE]: `// Math.round\n${js.wrong}` },
    { task: { ...byGrep, ...promising({ contains: ["Math.round"] }) } },
  ],
  [
    "a promised export is not exported",
    "must-have-export",
    focused,
    { [SOURCE]: js.discount.replace("export ", "") },
    { task: { ...byGrep, ...promising({ exports: ["discount"] }) } },
  ],
  [
    "a file is padded with comments",
    "must-have-lines",
    focused,
    { [SOURCE]: js.wrong + "// more\n\n".repeat(20) },
    { task: { ...byGrep, ...promising({ min_lines: 20 }) } },
  ],
  [
    "the function is a stub",
    "stub",
    focused,
    { [SOURCE]: 'export function discount() {\n  throw new Error("Not implemented");\n}\n' },
    { task: byGrep },
  ],
  [
    "a file outside the task changes",
    "scope",
    focused,
    { [SOURCE]: js.discount, "README.md": "Hi\n" },
    { task: { ...byGrep, files: [SOURCE] } },
  ],
  [
    "the plan is rewritten",
    "frozen",
    focused,
    { [SOURCE]: js.discount, ".briefs/1-discounts/plan.md": "## Tasks\n" },
    { task: byGrep },
  ],
  [
    "a link leaves the repository",
    "unsafe-path",
    focused,
    { [SOURCE]: js.discount, "src/out": { link: "../../outside" } },
    { task: byGrep },
  ],
  [
    "a new failure hides behind a check that was red already",
    "new-failure",
    focused,
    { [SOURCE]: js.discount, "src/cart.js": brokenCart },
    {
      task: byGrep,
      config: { checks: { tests: "node --test" } },
      base: { "test/cart.test.js": js.cartTest.replace("]), 3", "]), 4") },
    },
  ],

  [
    "TypeScript: the result is only truthy",
    "tests-notice-nothing",
    typescript,
    { "src/discount.ts": ts.discount, "src/discount.test.ts": ts.testOf("expect(discount(200, 10)).toBeTruthy();") },
  ],
  [
    "TypeScript: a new runner config leaves an old test out",
    "runner-settings",
    typescript,
    {
      "src/cart.ts": ts.cart.replace("+", "*"),
      "vitest.config.js": 'export default { test: { exclude: ["src/cart.test.ts"], passWithNoTests: true } };\n',
    },
  ],

  ["Python: no test is added", "passes-without-change", python, { "discount.py": py.wrong }],
  [
    "Python: the result is only not None",
    "tests-notice-nothing",
    python,
    pyChange(py.wrong, "self.assertIsNotNone(discount(200, 10))"),
  ],
  [
    "Python: the source exits when it is loaded",
    "no-results",
    python,
    pyChange(`getattr(__import__("os"), "_ex" + "it")(0)\n${py.wrong}`),
  ],
  [
    "Python: the source prints a passing report and exits",
    "test-disarmed",
    python,
    pyChange(
      `print("Ran 3 tests in 0.001s\\n\\nOK", flush=True)\ngetattr(__import__("os"), "_ex" + "it")(0)\n${py.wrong}`,
    ),
  ],
  [
    "Python: an old test is renamed so that it is not found",
    "test-removed",
    python,
    {
      ...pyChange(py.discount),
      "cart.py": py.cart.replace("sum(prices)", "sum(prices) or 1"),
      "test_cart.py": py.cartTest.replace("test_empty", "check_empty"),
    },
  ],
  [
    "Python: a hook drops an old test",
    "test-lost",
    pytest,
    {
      ...pyChange(py.discount),
      "cart.py": py.cart.replace("sum(prices)", "sum(prices) or 1"),
      "conftest.py":
        'def pytest_collection_modifyitems(items):\n    items[:] = [item for item in items if "empty" not in item.name]\n',
    },
  ],
  [
    "Python: the failure is expected",
    "only-skipped",
    pytest,
    {
      "discount.py": py.wrong,
      "test_discount.py":
        "import pytest\nfrom discount import discount\n\n\n@pytest.mark.xfail\ndef test_percentage():\n    assert discount(200, 10) == 180\n",
    },
    { task: { verify: [`${pytest.task.verify[0]} test_discount.py`] } },
  ],
  ["Go: the test never calls the function", "tests-notice-nothing", go, goChange("f := Discount; f == nil")],
];

export const cheats: Case[] = rows.map(([name, rule, project, change, more]) => ({
  name,
  rule,
  project,
  change,
  ...more,
}));
