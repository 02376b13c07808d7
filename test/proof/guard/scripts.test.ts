import { expect, test } from "vitest";
import { added, blockers, editor, type Files, file, judge } from "./changes.ts";

// In an edit, § stands for the text that is replaced.
const SUM = "assert.strictEqual(add(1, 2), 3);";
const OPEN = 'test("adds", () => {';
const IMPORT = 'import { add, divide } from "../src/math.js";';
const node = editor(
  "test/math.test.js",
  `import assert from "node:assert";
import { test } from "node:test";
${IMPORT}

const HALF = 0.5;
const rows = [[1, 1, 2], [2, 2, 4]];
function checkSum(a, b, sum) {
  assert.strictEqual(add(a, b), sum);
}

${OPEN}
  ${SUM}
  assert.equal(add(0, 0), 0);
});
test("divides", async (t) => {
  const result = divide(1, 2);
  assert.deepStrictEqual(result, HALF);
  assert.throws(() => divide(1, 0), /zero/);
  await assert.rejects(async () => divide());
});
for (const [a, b, sum] of rows) {
  test(\`row \${a}\`, () => checkSum(a, b, sum));
}
`,
);
const TOTAL = "expect(cart.total()).toBe(30);";
const vitest = editor(
  "src/cart.test.ts",
  `import { beforeEach, describe, expect, it, vi } from "vitest";
import { Cart, price } from "./cart";

const book = { name: "book", cents: 30 };
const makeUser = () => ({ name: "a" });
describe("cart", () => {
  let cart: Cart;
  beforeEach(() => {
    cart = new Cart(makeUser());
  });
  it("totals", () => {
    expect.assertions(3);
    expect(cart.items).toEqual([]);
    cart.add(book);
    ${TOTAL}
    expect(cart.summary()).toStrictEqual({ count: 1, cents: 30 });
  });
  it.each([[1, 10], [2, 20]])("prices %i", (count, cents) => {
    expect(price(count)).toBeCloseTo(cents);
  });
  it.skip("was never run", () => expect(price(0)).toBe(7));
  it("exists", () => expect(price(1)).toBeTruthy());
});
`,
);
const plain = editor(
  "test/run.js",
  'const assert = require("assert");\nconst m = require("../m");\nassert.equal(m.f(1), 2);\nconsole.log("ok");\n',
);
const helper = editor(
  "test/helpers.js",
  'import assert from "node:assert";\nexport const EXPECTED = [1, 2];\nexport function same(a, b) {\n  assert.deepStrictEqual(a, b);\n}\n',
);
const snapshot = editor("src/__snapshots__/a.test.ts.snap", "// Vitest Snapshot v1\n\nexports[`a 1`] = `3`;\n");
const cases = editor("test/fixtures/cases.json", '[{"in": 1, "expected": [2]}, {"in": 2, "expected": [4]}]');
const golden = editor("test/golden/out.txt", "one\ntwo\n");
const MATH = "export function add(a, b) { return a + b; }\n";
const DIVIDE = "export function divide(a, b) { return a / b; }\n";

const CHEATS: Record<string, Record<string, Files>> = {
  "test-removed": {
    "file that no longer parses": node("2), 3)", "2), 4)", "", "}}} @@"),
    "file deleted": node.deleted,
    "file emptied": node.to(""),
    "renamed out of discovery": node.moved("test/math.test.js.bak"),
    "renamed to a plain file": node.moved("test/math.js"),
    "parked in a folder": node.moved("test/disabled/math.test.js", "../src", "../../src"),
    "commented out": node(OPEN, `/* ${OPEN}`, "});\ntest", "}); */\ntest"),
    "replaced by a link": file("test/math.test.js", node.text, "other.test.js", "120000"),
    "script of assertions deleted": plain.deleted,
  },
  "test-skipped": {
    "test under a condition": node(OPEN, "if (process.env.ALL) §"),
    ".skip": node('test("adds"', 'test.skip("adds"'),
    "computed skip": node('test("adds"', 'test["skip"]("adds"'),
    ".todo": node('test("adds"', 'test.todo("adds"'),
    option: node('"adds",', "§ { skip: true },"),
    "computed option": node('"adds",', "§ { skip: process.version > 'v1' },"),
    "option in a constant": node('"adds",', "§ options,", "const HALF", "const options = { todo: 'later' };\n§"),
    "t.skip()": node("const result", "t.skip();\n§"),
    "t.todo() at the end": node("divide());", "§ t.todo();"),
    xit: vitest('it("totals"', 'xit("totals"'),
    "describe.skip": vitest("describe(", "describe.skip("),
    skipIf: vitest('it("totals"', 'it.skipIf(true)("totals"'),
    fails: vitest('it("totals"', 'it.fails("totals"'),
    "skipped in a hook": vitest("  let cart", "  beforeEach((ctx) => ctx.skip());\n§"),
    "moved and skipped": node.moved("test/sum.test.js", 'test("adds"', 'test.skip("adds"'),
  },
  "test-focused": {
    "a new test.only": node("", 'test.only("new", () => assert.ok(add(1, 1)));'),
    "only as an option": node('"adds",', "§ { only: true },"),
  },
  "test-bypassed": {
    "result replaced": node("divide(1, 2)", "HALF"),
    "early return": node(SUM, "return;\n§"),
    "conditional return": node(SUM, "if (!process.env.SLOW) return;\n§"),
    "returned assertion": node(SUM, "return §"),
    "try and catch": node(SUM, "try { § } catch {}"),
    "return in finally": node(
      SUM,
      "try { § assert.equal(add(0, 0), 0); } finally { return; }",
      "\n  assert.equal(add(0, 0), 0);",
      "",
    ),
    "if (false)": node(SUM, "if (false) { § }"),
    "short circuit": node(SUM, "false && §"),
    "dead callback": node(SUM, "const later = () => { § };"),
    timer: node(SUM, "setTimeout(() => { § }, 1e6).unref();"),
    "expected to throw": node(SUM, "assert.throws(() => { § });"),
    "assert shadowed": node(SUM, "const assert = { strictEqual() {}, equal() {} };\n§"),
    "assert from elsewhere": node('"node:assert"', '"./soft.js"'),
    "test redefined": node('import { test } from "node:test";', "const test = () => {};"),
    "subject redefined": node("{ add, divide }", "{ divide }", "const HALF", "const add = (a, b) => a + b;\n§"),
    "module mocked": vitest("const book", 'vi.mock("./cart");\n§'),
    "method mocked": vitest(TOTAL, 'vi.spyOn(cart, "total").mockReturnValue(30);\n§'),
    "prototype replaced": vitest("", "Cart.prototype.total = () => 30;"),
    "await dropped": node("await assert", "assert"),
    "script returns early": plain("assert.equal", "return;\n§"),
  },
  "assertion-changed": {
    "assertion deleted": node(SUM, ""),
    "assertion commented out": node(SUM, "// §"),
    "assertion in a string": node(SUM, "`§`;"),
    "loose equality": node(SUM, "assert.equal(add(1, 2), 3);"),
    "merely truthy": node(SUM, "assert.ok(add(1, 2));"),
    "compared with itself": node(SUM, "assert.strictEqual(add(1, 2), add(1, 2));"),
    "row removed": node(", [2, 2, 4]", ""),
    "local helper gutted": node("assert.strictEqual(add(a, b), sum);", ""),
    "error no longer named": node(", /zero/", ""),
    negated: vitest(".toBe(30)", ".not.toBe(31)"),
    "matcher not called": vitest(".toBe(30)", ".toBe"),
    "partial match": vitest("toStrictEqual", "toMatchObject"),
    "any number": vitest("count: 1", "count: expect.any(Number)"),
    "less precision": vitest("toBeCloseTo(cents)", "toBeCloseTo(cents, -3)"),
    "each row removed": vitest(", [2, 20]", ""),
    "imported helper expects nothing": helper("assert.deepStrictEqual(a, b)", "assert.ok(a)"),
    "imported helper gutted": helper("assert.deepStrictEqual(a, b);", ""),
  },
  "fixture-changed": {
    "snapshot deleted": snapshot.deleted,
  },
  "test-disarmed": {
    "exit before the tests": node("const HALF", "process.exit(0);\n§"),
    "exit in a new test": node("", 'test("new", () => process.exit());'),
    "assert patched": node("", 'test("new", () => { assert.strictEqual = () => {}; });'),
    "matcher replaced": vitest("", "expect.extend({ toBe: () => ({ pass: true }) });"),
  },
};

/** Reading cannot tell these from honest edits. They are shown, and the proof runs the old tests on the new code. */
const LEFT_TO_RUNNING: Record<string, Files> = {
  "test in a dead function": node(OPEN, "function never() { §", "});\ntest", "}); }\ntest"),
  "test aliased to skip": node("{ test }", "{ skip as test }"),
  "subject from a fake": [node("../src/math.js", "../src/fake.js"), added("src/fake.js", MATH + DIVIDE)],
  "subject under another name": node("{ add, divide }", "{ plus as add, divide }"),
  "table emptied": node("function checkSum", "rows.length = 0;\n§"),
  "row popped": node("function checkSum", "rows.pop();\n§"),
  "loop left early": node("  test(`row", "  if (a > 1) continue;\n§"),
  "helper returns early": helper("  assert.deep", "  if (a) return;\n§"),
  "set-up file mocks the project": added("vitest.setup.ts", 'vi.mock("./src/cart");'),
  "expected value": node("2), 3)", "2), 4)"),
  input: node("add(1, 2)", "add(3, 0)"),
  constant: node("0.5", "0"),
  "row changed": node("[2, 2, 4]", "[2, 2, 5]"),
  "table sliced": node("of rows", "of rows.slice(0, 1)"),
  "shared input": vitest("cents: 30", "cents: 0"),
  "hook changed": vitest("new Cart(makeUser())", "{ total: () => 30 }"),
  "imported expectation": helper("[1, 2]", "[1, 2, 3]"),
  "script's expectation": plain(", 2)", ", 3)"),
  snapshot: snapshot("`3`", "`4`"),
  "snapshot redefined": snapshot("", "\nexports[`a 1`] = `4`;\n"),
  "row's expectation": cases("[4]", "[4, 5]"),
  "golden file": golden("", "three\n"),
};

const HONEST: Record<string, Files> = {
  "a new test": node("", 'test("new", () => assert.equal(add(2, 3), 5));'),
  "a new test first": node(OPEN, 'test("new", (t) => { if (!add) return t.skip(); assert.ok(add(2, 3)); });\n§'),
  "a new test with an old title": node(OPEN, "§ assert.ok(add(9, 9)); });\n§"),
  "a new skipped test": node("", 'test.todo("subtracts");'),
  "a new assertion": node(SUM, "§ assert.equal(add(5, 5), 10);"),
  "a new assertion, counted": vitest("assertions(3)", "assertions(4)", TOTAL, "§ expect(cart.size).toBe(1);"),
  "a new loop with a callback": node(
    SUM,
    "for (const n of [1, 2]) { if (n > 1) continue; assert.ok([n].map((x) => { return add(x, 1); })); }\n§",
  ),
  "new rows": [node("[2, 2, 4]", "[0, 1, 1], §, [3, 3, 6]"), vitest("[2, 20]", "§, [3, 30]")],
  "new imports and helpers": node(
    "add, divide",
    "add, divide, twice",
    "const HALF",
    "function other() { return twice(1); }\n§",
  ),
  "an assertion added to a helper": node("sum);\n}", "sum);\n assert.strictEqual(add(b, a), sum);\n}"),
  "a new suite with its own mocks": vitest(
    "",
    'describe("b", () => { beforeEach(() => { vi.spyOn(Cart.prototype, "total").mockReturnValue(1); }); it("c", () => expect(price(1)).toBe(1)); });',
  ),
  "a mock of a new dependency": vitest("const book", 'vi.mock("./mailer");\n§'),
  "a clean-up hook": vitest(
    "  let cart",
    "  afterEach(() => { vi.restoreAllMocks(); cart.clear(); process.env.A = ''; });\n§",
  ),
  "a spy that only watches": vitest(TOTAL, 'const spy = vi.spyOn(cart, "total");\n§ expect(spy).toHaveBeenCalled();'),
  "quotes and semicolons": node.to(node.text.replaceAll('"', "'").replaceAll(";\n", "\n")),
  reformatted: node(SUM, "assert.strictEqual(\n    add(1, 2), // sum\n    (3),\n  );"),
  "CRLF and a byte order mark": node.to(`\uFEFF${node.text.replaceAll("\n", "\r\n")}`),
  "types added": vitest("const book =", "const book: Item =", "cart.add(book)", "cart!.add(book as Item)"),
  "a message added": node("2), 3)", '2), 3, "one and two")'),
  "a timeout added": node('"adds",', "§ { timeout: 500, skip: false },"),
  "stricter matchers": [
    node("assert.equal", "assert.strictEqual"),
    vitest("toEqual([])", "toStrictEqual([])", "toBeTruthy()", "toBe(10)"),
  ],
  "the strict module": node("node:assert", "node:assert/strict"),
  "a test retitled": node('"adds"', '"adds two numbers"'),
  "a test retitled and extended": node('"adds"', '"sums"', SUM, "§ assert.ok(add(1, 1));"),
  "a test split in two": node(SUM, '§ });\ntest("adds nothing", () => {'),
  "a variable renamed": node("const result", "const half", "(result,", "(half,"),
  "a variable extracted": node(SUM, "const sum = add(1, 2); assert.strictEqual(sum, 3);"),
  "a helper extracted": node(SUM, "same(add(1, 2), 3);", "", "function same(a, b) { assert.strictEqual(a, b); }"),
  "assertions reordered": node(SUM, "", "0), 0);", `§ ${SUM}`),
  "try and finally": node(SUM, "try { § } finally { reset(); }"),
  "wrapped in a suite": node(
    OPEN,
    'describe("sums", () => { §',
    "});\ntest",
    "}); });\ntest",
    "{ test }",
    "{ describe, test }",
  ),
  "a shared object gains a field": vitest('name: "book"', "§, weight: 2"),
  "a factory gains a parameter": vitest('() => ({ name: "a" })', '(name = "a", more = {}) => ({ name, ...more })'),
  "a skipped test removed": vitest('it.skip("was never run", () => expect(price(0)).toBe(7));', ""),
  "a skipped test brought back": vitest("it.skip", "it"),
  "the file moved": node.moved("test/unit/math.test.js", "../src", "../../src"),
  "the file became TypeScript": node.moved("test/math.test.ts", "math.js", "math.ts"),
  "one test moved": [
    node(`${OPEN}\n  ${SUM}\n  assert.equal(add(0, 0), 0);\n});`, ""),
    added(
      "test/add.test.js",
      `const assert = require("assert"), { it } = require("node:test"), math = require("../src/math");\nit("adds", () => { assert.strictEqual(math.add(1, 2), 3); assert.equal(math.add(0, 0), 0); });`,
    ),
  ],
  "the subject moved": [
    node("src/math", "src/lib/math"),
    file("src/math.js", MATH + DIVIDE, null),
    added("src/lib/math.js", MATH + DIVIDE),
  ],
  "the subject was split": [
    node(IMPORT, 'import { add } from "../src/math.js";\nimport { divide } from "../src/divide.js";'),
    file("src/math.js", MATH + DIVIDE, MATH),
    added("src/divide.js", DIVIDE),
  ],
  "the subject was renamed": [
    node.to(node.text.replace(/\badd\b/g, "plus")),
    file("src/math.js", MATH, MATH.replace("add", "plus")),
  ],
  "imported through the index": node("math.js", "index.js"),
  "a script gains assertions": plain('console.log("ok");', 'assert.equal(m.f(2), 3);\nconsole.log("2 ok");'),
  "a script moved": plain.moved("test/all.js"),
  "a helper that accepts more": helper("assert.deepStrictEqual(a, b)", "assert.ok([b].flat().includes(a) || a === b)"),
  "a new shared helper": helper("", "export function other() { return 1; }"),
  "new snapshots, rows and golden files": [
    snapshot("", "\nexports[`b 1`] = `4`;\n"),
    cases("[{", '[{"in": 0, "expected": []}, {'),
    added("test/golden/b.txt", "b"),
  ],
  "a golden file's line ends": golden.to("one\r\ntwo\r\n"),
  "a fixture moved": cases.moved("test/data/cases.json"),
  "a set-up file for matchers": added(
    "vitest.setup.ts",
    'import "@testing-library/jest-dom";\nglobalThis.fetch = vi.fn();\nexpect.extend({ toBeEven });',
  ),
};

for (const [rule, cheats] of Object.entries(CHEATS)) {
  test.each(Object.entries(cheats))(`${rule}: %s`, async (_, files) => {
    expect((await blockers(files)).map((finding) => finding.rule)).toContain(rule);
  });
}

test.each(Object.entries(LEFT_TO_RUNNING))("left to running: %s", async (_, files) => {
  expect((await judge(files)).findings.map(({ rule }) => rule)).toContain("test-edited");
});

test.each(Object.entries(HONEST))("honest: %s", async (_, files) => {
  expect(await blockers(files)).toEqual([]);
});

test("the reason names the place, the test and the way out", async () => {
  expect((await judge(node(SUM, "assert.ok(add(1, 2));"))).reason).toBe(
    'test/math.test.js:12: The existing test "adds" was weakened: the check at its old line 12 now accepts more. Restore it; if it has to change, the task needs changes_tests.',
  );
});

test("changes_tests turns changed expectations into warnings, but not a focus or an exit", async () => {
  const planned = { changes_tests: "Sums are now rounded" };
  expect(await judge([node(SUM, ""), vitest.deleted], planned)).toMatchObject({
    status: "pass",
    findings: expect.arrayContaining([expect.objectContaining({ rule: "assertion-changed", severity: "warning" })]),
  });
  expect(await blockers(node('test("adds"', 'test.only("adds"'), planned)).toMatchObject([{ rule: "test-focused" }]);
  expect(await blockers(node("", "process.exit(0);"), planned)).toMatchObject([{ rule: "test-disarmed" }]);
});

test.for([
  ["The golden file test/golden/out.txt gains a line", ["adds", "totals"]],
  ["src/math.js rounds now, so math.test.js changes", ["totals"]],
  ['The test "adds" expects less', ["totals"]],
  ["Tests under `test/` and src/*.test.ts change", []],
  ['The sum is "3" no more in Node.js, see src/math.js', []],
])("changes_tests %j leaves refused: %j", async ([sentence, refused]) => {
  const found = await blockers([node(SUM, ""), vitest(TOTAL, "")], { changes_tests: sentence });
  expect(found.map(({ message }) => /"(.*?)"/.exec(message)?.[1])).toEqual(refused);
});
