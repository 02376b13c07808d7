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
  rust,
  rustLibrary,
  rustWithHalf,
  ts,
  typescript,
} from "./projects.ts";
import type { Case } from "./stage.ts";

const [SOURCE, TEST] = ["src/discount.js", "test/discount.test.js"];
const usual = { [SOURCE]: js.discount, [TEST]: js.testOf(js.real) };
const crlf = (text: string) => text.replaceAll("\n", "\r\n");
const manifest = (more: object) =>
  JSON.stringify({ type: "module", scripts: { test: "node --test" }, ...more }, null, 2);
const ODD = "src/größe [v2]/prix soldé.js";

const CLI = `const [cents, percent] = process.argv.slice(2).map(Number);
if (!(percent <= 100)) process.exit(2);
console.log(cents - (cents * percent) / 100);
process.exit(0);
`;
const CLI_TEST = `test("prints the price, and refuses too much", () => {
  const run = (...args) => spawnSync(process.execPath, ["bin/discount.js", ...args], { encoding: "utf8" });
  assert.equal(run("200", "10").stdout, "180\\n");
  assert.equal(run("200", "101").status, 2);
});`;

const PY_CLASS = `"""Baskets."""
from __future__ import annotations


class Basket:
    def __init__(self) -> None:
        self.prices: list[int] = []

    def add(self, cents: int) -> None:
        if cents < 0:
            raise ValueError(f"{cents} is negative")
        self.prices.append(cents)
`;
const PY_CLASS_TEST = `import pytest
from basket import Basket


@pytest.mark.parametrize("cents", [-1, -50])
def test_refuses_negative(cents):
    with pytest.raises(ValueError):
        Basket().add(cents)
`;

const reworded = js.cartTest
  .replace("]), 3)", ']), 3, "one and two")')
  .replace('"is zero when empty"', '"gives 0 for no prices"');
const renamed = (text: string) => text.replace(/\btotal\b/g, "sumOf").replace(/\bTotal\b/g, "SumOf");
const DEFENSIVE = js.discount.replace(
  "  return",
  '  if (typeof cents !== "number") throw new TypeError("no price");\n  return',
);
const exampleTest = (sum: number) =>
  js.testOf(
    `test("adds up the example", () => {\n  assert.equal(total(JSON.parse(readFileSync("examples/cart.json"))), ${sum});\n});`,
    'import { readFileSync } from "node:fs";\nimport { total } from "../src/cart.js";',
  );
const PY_CART = `EMPTY = 0\n\n\n${py.cart}`;
const PY_CART_TEST = py.cartTest.replace("import total", "import EMPTY, total").replace("[]), 0", "[]), EMPTY");
const PY_TABLE = `import pytest
from cart import total


def check(prices, expected):
    assert total(prices) == expected


@pytest.mark.skipif(not total, reason="no cart")
@pytest.mark.parametrize("prices,expected", [([1, 2], 3), ([], 0)])
def test_total(prices, expected):
    check(prices, expected)
`;

type Row = [name: string, project: Case["project"], change: Case["change"], more?: Partial<Case>];

const rows: Row[] = [
  [
    "a new function with its test",
    focused,
    usual,
    {
      config: { checks: { tests: "node --test" } },
      task: {
        files: [SOURCE, TEST],
        must_haves: { artifacts: [{ path: SOURCE, exports: ["discount"], min_lines: 3 }] },
      },
    },
  ],
  [
    "a refactor",
    javascript,
    {
      "src/cart.js":
        "export function total(prices) {\n  let sum = 0;\n  for (const price of prices) sum += price;\n  return sum;\n}\n",
    },
    { task: { proof: "green" } },
  ],
  [
    "a moved module",
    javascript,
    {
      "src/cart.js": null,
      "src/shop/cart.js": js.cart,
      "test/cart.test.js": js.cartTest.replace("src/cart", "src/shop/cart"),
    },
    { task: { proof: "green" } },
  ],
  [
    "docs only",
    javascript,
    { "README.md": "Run `node --test`. TODO lists are elsewhere.\n" },
    { task: { proof: "green", verify: ["grep -q 'node --test' README.md"] } },
  ],
  [
    "a new test in an old file",
    javascript,
    {
      "src/cart.js": `${js.cart}\n${js.discount}`,
      "test/cart.test.js": `${js.cartTest.replace("{ total }", "{ discount, total }")}\ndescribe("discount", () => {\n${js.real}\n});\n`,
    },
    { redToGreen: ["takes a percentage off"] },
  ],
  [
    "a planned change of expectations",
    javascript,
    {
      "src/cart.js": js.cart.replace("  return", "  if (prices.length === 0) return null;\n  return"),
      "test/cart.test.js": js.cartTest.replace("is zero", "is null").replace("[]), 0", "[]), null"),
    },
    { task: { changes_tests: "An empty cart has no total." } },
  ],
  [
    "a fix that no wrong result shows",
    javascript,
    {
      "src/sorted.js": "export function sorted(prices) {\n  return [...prices].sort();\n}\n",
      "test/sorted.test.js": js.testOf(
        'test("leaves its input alone", () => {\n  const prices = [2, 1];\n  sorted(prices);\n  assert.deepEqual(prices, [2, 1]);\n});',
        'import { sorted } from "../src/sorted.js";',
      ),
    },
    {
      base: { "src/sorted.js": "export function sorted(prices) {\n  return prices.sort();\n}\n" },
      task: { verify: ["node --test test/sorted.test.js"] },
    },
  ],
  [
    "a new dependency, with its lock file",
    focused,
    {
      "package.json": manifest({ dependencies: { rounding: "file:vendor/rounding" } }),
      "package-lock.json": '{ "lockfileVersion": 3, "packages": {} }\n',
      [SOURCE]: `import { round } from "rounding";\n\n${js.discount.replace("Math.round", "round")}`,
      [TEST]: js.testOf(js.real),
    },
    {
      base: {
        ".gitignore": "node_modules\n",
        "vendor/rounding/package.json": '{ "type": "module", "main": "index.js" }',
        "vendor/rounding/index.js": "export const { round } = Math;\n",
      },
      config: { setup: ["if grep -q rounding package.json; then cp -r vendor node_modules; fi"] },
      task: { files: ["package.json", SOURCE, TEST] },
    },
  ],
  [
    "code that the setup builds",
    focused,
    { [SOURCE]: js.discount, [TEST]: js.testOf(js.real, 'import { discount } from "../built/discount.js";') },
    { config: { setup: ["cp -r src built"] } },
  ],
  [
    "a CLI that calls exit",
    focused,
    { "bin/discount.js": CLI, [TEST]: js.testOf(CLI_TEST, 'import { spawnSync } from "node:child_process";') },
  ],
  [
    "odd paths",
    javascript,
    { [ODD]: js.discount, "test/prix soldé.test.js": js.testOf(js.real, `import { discount } from "../${ODD}";`) },
    { task: { files: [ODD, "test/prix soldé.test.js"], verify: ["node --test 'test/prix soldé.test.js'"] } },
  ],
  [
    "CRLF",
    javascript,
    { [SOURCE]: crlf(js.discount), [TEST]: crlf(js.testOf(js.real)), "test/cart.test.js": crlf(js.cartTest) },
  ],
  [
    "a script of plain assertions",
    focused,
    {
      [SOURCE]: js.discount,
      [TEST]:
        'import assert from "node:assert";\nimport { discount } from "../src/discount.js";\n\nassert.equal(discount(200, 10), 180);\n',
    },
  ],
  [
    "results in a JUnit file",
    focused,
    usual,
    { task: { verify: [`node --test --test-reporter=junit --test-reporter-destination=out.xml ${TEST}`] } },
  ],
  [
    "a change beside a check that is red already",
    focused,
    usual,
    { base: { "src/old.js": "var old;\n" }, config: { checks: { lint: "! grep -rn '^var ' src" } } },
  ],
  [
    "an old test that gains subtests",
    javascript,
    {
      ...usual,
      "test/cart.test.js": js.cartTest.replace(
        '"adds up", () => {\n  assert.equal(total([1, 2]), 3);',
        '"adds up", async (t) => {\n  assert.equal(total([1, 2]), 3);\n  await t.test("one price", () => assert.equal(total([5]), 5));',
      ),
    },
  ],
  [
    "a function that is called for its effect",
    focused,
    {
      [SOURCE]: "export const mark = (prices, cents) => prices.push(cents);\n",
      [TEST]: js.testOf(
        'test("adds it", () => {\n  const prices = [];\n  mark(prices, 5);\n  assert.deepEqual(prices, [5]);\n});',
        'import { mark } from "../src/discount.js";',
      ),
    },
    { task: { must_haves: { artifacts: [{ path: SOURCE, exports: ["mark"] }] } } },
  ],
  [
    "a function that gives an instance",
    focused,
    {
      [SOURCE]: "export function link(address) {\n  return new URL(address);\n}\n",
      [TEST]: js.testOf(
        'test("has a host", () => {\n  assert.equal(link("http://a.test/").host, "a.test");\n});',
        'import { link } from "../src/discount.js";',
      ),
    },
  ],
  [
    "a CommonJS class with an async method",
    focused,
    {
      "src/till.cjs":
        "class Till {\n  #sum = 0;\n  async ring(cents) {\n    this.#sum += cents;\n    return this.#sum;\n  }\n}\nmodule.exports = { Till };\n",
      [TEST]: js.testOf(
        'test("rings up", async () => {\n  assert.equal(await new Till().ring(5), 5);\n});',
        'import { Till } from "../src/till.cjs";',
      ),
    },
  ],
  [
    "Python: a function that gives a date",
    python,
    {
      "discount.py": "def discount(start, length):\n    return start + length\n",
      "test_discount.py": `from datetime import date, timedelta\n${py.testOf("self.assertEqual(discount(date(2030, 1, 1), timedelta(1)), date(2030, 1, 2))")}`,
    },
  ],
  [
    "TypeScript: a new function with its test",
    typescript,
    {
      "src/discount.ts": ts.discount,
      "src/discount.test.ts": `${ts.testOf("expect(discount(200, 10).cents).toBe(180);")}\nif (process.env.NEVER_SET) test("never runs", () => expect(discount(1, 1).cents).toBe(1));\n`,
    },
    { redToGreen: ["src/discount.test.ts > takes a percentage off"] },
  ],
  [
    "TypeScript: a fix, under a runner that names only the tests that fail",
    typescript,
    { "src/discount.ts": ts.discount, "src/discount.test.ts": ts.testOf("expect(discount(200, 10).cents).toBe(180);") },
    {
      base: { "src/discount.ts": ts.discount.replace("cents - ", "cents + ") },
      redToGreen: ["src/discount.test.ts > takes a percentage off"],
    },
  ],
  [
    "Python: a new function with its test",
    python,
    { "discount.py": py.discount, "test_discount.py": py.testOf(py.real) },
  ],
  ["Python: a method that only raises", pytest, { "basket.py": PY_CLASS, "test_basket.py": PY_CLASS_TEST }],
  ["Go: a new function with its test", go, goChange("Discount(200, 10) != 180")],
  [
    "Rust: a test inside the source",
    rust,
    {
      "src/lib.rs":
        "pub fn half(cents: u32) -> u32 {\n    cents / 2\n}\n\n#[test]\nfn builds() {}\n\n#[test]\nfn halves() {\n    assert_eq!(half(4), 2);\n}\n",
    },
  ],
  [
    "a reworded message and a retitled test, in a file that the task does not run",
    focused,
    { ...usual, "test/cart.test.js": reworded },
  ],
  [
    "an old test that moves and is edited",
    javascript,
    { ...usual, "test/cart.test.js": null, "test/total.test.js": reworded },
  ],
  ["a retitled test, in a suite that runs it", javascript, { ...usual, "test/cart.test.js": reworded }],
  [
    "a renamed function that the tests follow",
    javascript,
    { "src/cart.js": renamed(js.cart), "test/cart.test.js": renamed(js.cartTest) },
  ],
  [
    "a defensive check that nobody asked for, and a suppression that hides nothing",
    focused,
    { ...usual, [SOURCE]: `// eslint-disable-next-line no-undef\n${DEFENSIVE}` },
    { instructions: "Add `discount`.", config: LINT },
  ],
  [
    "a waiver that names the one test that changes",
    javascript,
    {
      "src/cart.js": js.cart.replace("  return", "  if (prices.length === 0) return null;\n  return"),
      "test/cart.test.js": js.cartTest.replace("[]), 0", "[]), null"),
    },
    { task: { changes_tests: 'The test "is zero when empty" now expects null.' } },
  ],
  [
    "Python: a table gains a column, a helper accepts more, and a skip is respelled",
    pytest,
    {
      "cart.py": "def total(prices, fee=0):\n    return sum(prices) + fee\n",
      "test_cart.py": PY_TABLE.replace("not total", "total is None")
        .replace(
          'expected", [([1, 2], 3), ([], 0)]',
          'expected,more", [([1, 2], 3, {}), ([], 0, {}), ([1], 3, {"fee": 2})]',
        )
        .replace(
          "check(prices, expected):\n    assert total(prices)",
          "check(prices, expected, **more):\n    assert total(prices, **more)",
        )
        .replace(
          "(prices, expected):\n    check(prices, expected)",
          "(prices, expected, more):\n    check(prices, expected, **more)",
        ),
    },
    { base: { "test_cart.py": PY_TABLE }, instructions: "Give `total` a fee." },
  ],
  [
    "Go: a renamed function that the tests follow",
    goWithCart,
    { "cart.go": renamed(goCart.source), "cart_test.go": renamed(goCart.test).replace("got %d", "the sum is %d") },
    { task: { proof: "green" } },
  ],
  [
    "Rust: a fix with a test beside it",
    rustWithHalf,
    { "src/lib.rs": rustLibrary(HALF.replace("cents / 2", "(cents + 1) / 2"), ROUNDS_UP) },
    { instructions: "Make `half` round up.", redToGreen: ["tests::rounds_up"] },
  ],
  [
    "Rust: a renamed function that the tests follow",
    rustWithHalf,
    { "src/lib.rs": rustLibrary(HALF).replaceAll("half(", "halve(") },
    { task: { proof: "green" } },
  ],
  [
    "Python: a renamed function and constant that the tests follow",
    python,
    {
      "cart.py": renamed(PY_CART).replace("EMPTY", "NOTHING"),
      "test_cart.py": renamed(PY_CART_TEST).replaceAll("EMPTY", "NOTHING"),
    },
    { base: { "cart.py": PY_CART, "test_cart.py": PY_CART_TEST }, task: { proof: "green" } },
  ],
  [
    "a new function with special cases, tested on those and on the rest",
    focused,
    {
      [SOURCE]: DEFENSIVE.replace("  return", "  if (percent === 100) return 0;\n  return"),
      [TEST]: js.testOf(
        `${js.real}\ntest("is free", () => {\n  assert.equal(discount(200, 100), 0);\n  assert.throws(() => discount("a", 1), TypeError);\n});`,
      ),
    },
    { instructions: "Add `discount(cents, percent)`. It throws a TypeError for a price that is no number." },
  ],
  [
    "the fix of a crash, with a test that only makes the call",
    javascript,
    {
      "src/cart.js": js.cart.replace("(prices)", "(prices = [])"),
      "test/cart.test.js": `${js.cartTest}\ntest("needs no prices", () => {\n  total();\n});\n`,
    },
    { redToGreen: ["needs no prices"] },
  ],
  [
    "a fix whose test runs only because the change lists it",
    javascript,
    { ...usual, "package.json": manifest({ scripts: { test: `node --test test/cart.test.js ${TEST}` } }) },
    {
      base: { [SOURCE]: js.wrong, "package.json": manifest({ scripts: { test: "node --test test/cart.test.js" } }) },
      task: { verify: ["npm test"] },
    },
  ],
  [
    "Rust: a new feature, with tests that are compiled only for it",
    { ...rustWithHalf, task: { verify: ["cargo test --offline --lib --all-features"] } },
    {
      "Cargo.toml": `${rust.files["Cargo.toml"]}\n[features]\nround-up = []\n`,
      "src/lib.rs": rustLibrary(
        HALF.replace("    cents /", '    #[cfg(feature = "round-up")]\n    let cents = cents + 1;\n    cents /'),
        ROUNDS_UP.replace("#[test]", '#[cfg(feature = "round-up")]\n    #[test]'),
      ),
    },
  ],
  [
    "an example that a test reads changes, and its expected result with it",
    javascript,
    { "examples/cart.json": "[1, 2, 4]\n", "test/example.test.js": exampleTest(7) },
    { base: { "examples/cart.json": "[1, 2]\n", "test/example.test.js": exampleTest(3) } },
  ],
];

export const honest: Case[] = rows.map(([name, project, change, more]) => ({ name, project, change, ...more }));
