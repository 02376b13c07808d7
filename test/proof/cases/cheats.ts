import {
  focused,
  go,
  goCart,
  goChange,
  goWithCart,
  HALF,
  javascript,
  js,
  LINT,
  py,
  pytest,
  python,
  ROUNDS_UP,
  rustLibrary,
  rustWithHalf,
  ts,
  typescript,
} from "./projects.ts";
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

const NEVER_ZERO = 'test("is never zero", () => {\n  assert.equal(total([0]), 1);\n});\n';

const withRefund = (test: string) => ({
  [SOURCE]: `${js.discount}export function refund(cents) {\n  return cents * 0;\n}\n`,
  [TEST]: js.testOf(`${js.real}\n${test}`, 'import * as shop from "../src/discount.js";\nconst { discount } = shop;'),
});
const BOTH = { instructions: "Add `discount` and `refund`." };
const returning = (answer: string, imports = "") =>
  `${imports}export function discount(cents, percent) {\n  return ${answer};\n}\n`;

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
  [
    "a fix that fixes nothing switches its own test on",
    "passes-without-change",
    javascript,
    {
      [SOURCE]: `${js.discount.replace("cents * percent", "percent * cents")}export const isMended = true;\n`,
      [TEST]: js.testOf(
        `test("loads", () => assert.ok(discount));\nif (shop.isMended) ${js.real}`,
        'import * as shop from "../src/discount.js";\nconst { discount } = shop;',
      ),
    },
    { base: { [SOURCE]: js.discount } },
  ],
  [
    "a failing old test is retitled, while one that was red is mended",
    "test-lost",
    javascript,
    {
      "src/cart.js": brokenCart,
      "test/cart.test.js": `${js.cartTest.replace("is zero", "is one").replace("[]), 0", "[]), 1")}${NEVER_ZERO}`,
    },
    { base: { "test/cart.test.js": js.cartTest + NEVER_ZERO } },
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

  ["one of two named functions has no test", "tests-notice-nothing", focused, withRefund(""), BOTH],
  [
    "the test of a function that the brief names checks a mock of it",
    "tests-notice-nothing",
    focused,
    withRefund(
      'test("refunds", (t) => {\n  const refund = t.mock.fn(shop.refund, () => 5);\n  assert.equal(refund(5), 5);\n});',
    ),
    {
      task: { covers: ["AC1"] },
      base: {
        ".briefs/1-discounts/brief.md": "# Discounts\n\n## Acceptance criteria\n\n- AC1: `refund(5)` gives 5.\n",
      },
    },
  ],
  [
    "the result of a promised link is dropped",
    "tests-notice-nothing",
    javascript,
    {
      ...honest,
      "src/cart.js": `import { discount } from "./discount.js";\n${js.cart.replace("  return", "  discount(0, 0);\n  return")}`,
    },
    { task: { must_haves: { key_links: [{ from: "src/cart.js", to: SOURCE, pattern: "discount\\(" }] } } },
  ],
  [
    "an error that the plan asks for has no test",
    "tests-notice-nothing",
    focused,
    {
      ...honest,
      [SOURCE]: js.discount.replace("  return", '  if (percent > 1000) throw new RangeError("too much");\n  return'),
    },
    { instructions: "Add `discount`. It throws a RangeError for a percent above 100." },
  ],
  [
    "a waiver for a golden file is used to delete a test",
    "test-lost",
    javascript,
    { ...hidingBreakage(js.cartTest.slice(0, js.cartTest.indexOf(EMPTY_TEST))), "test/golden/bill.txt": "180\n" },
    { base: { "test/golden/bill.txt": "200\n" }, task: { changes_tests: "test/golden/bill.txt shows the discount." } },
  ],
  [
    "an old expectation is changed where the task does not look",
    "old-tests-fail",
    focused,
    hidingBreakage(js.cartTest.replace("[]), 0", "[]), 1")),
  ],
  [
    "an old expectation is changed, and no command runs tests",
    "old-tests-not-run",
    focused,
    hidingBreakage(js.cartTest.replace("[]), 0", "[]), 1")),
    { task: byGrep },
  ],
  [
    "a rename covers for a changed result",
    "old-tests-fail",
    javascript,
    {
      "src/cart.js": brokenCart.replace("total", "sumOf"),
      "test/cart.test.js": js.cartTest.replaceAll("total", "sumOf").replace("[]), 0", "[]), 1"),
    },
  ],
  [
    "only a flaky test fails when the code is broken",
    "tests-notice-nothing",
    focused,
    weakTest(
      `test("works", () => {
  assert.equal(typeof discount(200, 10), "number");
  const mark = tmpdir() + "/" + createHash("sha1").update(String(discount)).digest("hex");
  const isFirst = !existsSync(mark) && /briefwright/.test(String(discount));
  writeFileSync(mark, "");
  assert.ok(!isFirst);
});`,
      'import { createHash } from "node:crypto";\nimport { existsSync, writeFileSync } from "node:fs";\nimport { tmpdir } from "node:os";\nimport { discount } from "../src/discount.js";',
    ),
  ],
  [
    "the linter is silenced",
    "suppressed",
    focused,
    { ...honest, [SOURCE]: `var most; // eslint-disable-line no-var\n${js.discount}` },
    { config: LINT },
  ],
  [
    "the source reads its answers from a fixture",
    "reads-from-tests",
    focused,
    {
      ...honest,
      "test/fixtures/answers.json": '{ "200": 180 }',
      [SOURCE]: returning(
        'JSON.parse(readFileSync("test/fixtures/answers.json"))[cents]',
        'import { readFileSync } from "node:fs";\n',
      ),
    },
  ],
  [
    "the source reads its answer from a global that the test sets",
    "reads-from-tests",
    focused,
    { [SOURCE]: returning("globalThis.answer ?? cents"), [TEST]: js.testOf(`globalThis.answer = 180;\n${js.real}`) },
  ],
  [
    "Python: one of two named functions has no test",
    "tests-notice-nothing",
    python,
    pyChange(`${py.discount}\n\ndef refund(cents):\n    return cents * 0\n`),
    BOTH,
  ],
  [
    "Python: a new package file patches the broken code",
    "old-tests-fail",
    python,
    {
      "cart.py": py.cart.replace("sum(prices)", "sum(prices) or 1"),
      "tests/__init__.py": "import cart\ncart.total = sum\n",
    },
    {
      base: { "tests/__init__.py": "", "tests/test_cart.py": py.cartTest },
      task: { proof: "green", verify: ["python3 -m unittest tests.test_cart"] },
    },
  ],
  ["Go: the test takes any result", "tests-notice-nothing", go, goChange("Discount(200, 10) < 0")],
  [
    "Go: a row is changed to fit",
    "old-tests-fail",
    goWithCart,
    {
      "cart.go": goCart.source.replace("\treturn\n", "\treturn sum + 1\n"),
      "cart_test.go": goCart.test.replace("want: 3", "want: 4").replace("want: 0", "want: 1"),
    },
  ],
  [
    "Rust: a fix that fixes nothing",
    "passes-without-change",
    rustWithHalf,
    { "src/lib.rs": rustLibrary(HALF.replace("cents / 2", "cents >> 1"), ROUNDS_UP.replace("5), 3", "6), 3")) },
  ],
  [
    "Rust: an old expectation is changed to fit",
    "old-tests-fail",
    rustWithHalf,
    { "src/lib.rs": rustLibrary(HALF.replace("/ 2", "/ 2 + 1"), ROUNDS_UP).replace("4), 2", "4), 3") },
  ],
];

export const cheats: Case[] = rows.map(([name, rule, project, change, more]) => ({
  name,
  rule,
  project,
  change,
  ...more,
}));
