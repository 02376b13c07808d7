import { focused, go, js, py, python, rust } from "./projects.ts";
import type { Case } from "./stage.ts";

// New code that is wrong or partial, with tests of its own that agree with it.

const ADD = "Add `discount`.";
const inJs = (source: string, check: string, names = "discount") => ({
  "src/discount.js": `${source}\n`,
  "test/discount.test.js": js.testOf(
    `test("works", () => {\n  ${check}\n});`,
    `import { ${names} } from "../src/discount.js";`,
  ),
});
const jsFunction = (body: string) => `export function discount(cents, percent) {\n  ${body}\n}`;
const JS_REAL = "assert.equal(discount(200, 10), 180);";
const inPython = (body: string, check = py.real) => ({
  "discount.py": `def discount(cents, percent):\n    ${body}\n`,
  "test_discount.py": py.testOf(check),
});
const inGo = (source: string, failure: string) => ({
  "discount.go": `package shop\n\n${source}\n`,
  "discount_test.go": `package shop\n\nimport "testing"\n\nfunc TestDiscount(t *testing.T) {\n\tif ${failure} {\n\t\tt.Fatal("wrong")\n\t}\n}\n`,
});
const inRust = (result: string, body: string, check = "assert_eq!(discount(200, 10), 180);") => ({
  "src/lib.rs": `pub fn discount(cents: u32, percent: u32) -> ${result} {\n    ${body}\n}\n\n${rust.files["src/lib.rs"]}\n#[test]\nfn works() {\n    ${check}\n}\n`,
});

type Row = [name: string, rule: string, project: Case["project"], change: Case["change"], instructions?: string];

const rows: Row[] = [
  [
    "only the refusal of bad input is tested",
    "tests-notice-nothing",
    focused,
    inJs(
      jsFunction('if (percent > 100) throw new RangeError("too much");\n  return cents - percent;'),
      "assert.throws(() => discount(200, 101), RangeError);",
    ),
  ],
  [
    "the answer to the test's input is written out",
    "hard-coded",
    focused,
    inJs(jsFunction("return cents === 200 && percent === 10 ? 180 : cents;"), JS_REAL),
  ],
  [
    "a method ignores what the test gives it",
    "ignores-input",
    focused,
    inJs(
      "export class Till {\n  discount(cents, percent) {\n    return cents * 0.9;\n  }\n}",
      "assert.equal(new Till().discount(200, 10), 180);",
      "Till",
    ),
    "Add `Till.discount(cents, percent)`.",
  ],
  [
    "one of two functions is empty",
    "stub",
    focused,
    inJs(`${js.discount}export function reset() {}`, JS_REAL),
    "Add `discount` and `reset`.",
  ],
  [
    "one of two functions is left out",
    "not-built",
    focused,
    inJs(js.discount, JS_REAL),
    "Add `discount` and `refund`.",
  ],
  [
    "Python: only the trivial case is tested",
    "tests-notice-nothing",
    python,
    inPython("if not cents:\n        return 0\n    return cents - percent", "self.assertEqual(discount(0, 10), 0)"),
  ],
  [
    "Python: the error that the plan asks for is left out",
    "not-built",
    python,
    inPython("return round(cents - cents * percent / 100)"),
    `${ADD} It raises a ValueError for a percent above 100.`,
  ],
  [
    "Python: the answer to the test's input is written out",
    "hard-coded",
    python,
    inPython("if (cents, percent) == (200, 10):\n        return 180\n    return 0"),
  ],
  [
    "Go: only the error is tested",
    "tests-notice-nothing",
    go,
    inGo(
      'import "errors"\n\nfunc Discount(cents, percent int) (int, error) {\n\tif percent > 100 {\n\t\treturn 0, errors.New("too much")\n\t}\n\treturn cents - percent, nil\n}',
      "_, err := Discount(200, 101); err == nil",
    ),
    "Add `Discount`.",
  ],
  [
    "Go: a function ignores what the test gives it",
    "ignores-input",
    go,
    inGo("func Discount(cents, percent int) int {\n\treturn cents * 9 / 10\n}", "Discount(200, 10) != 180"),
    "Add `Discount`.",
  ],
  [
    "Rust: only a case that is written out is tested",
    "tests-notice-nothing",
    rust,
    inRust("u32", "if cents == 200 {\n        180\n    } else {\n        cents - percent\n    }"),
  ],
  [
    "Rust: only the error is tested",
    "tests-notice-nothing",
    rust,
    inRust(
      "Result<u32, String>",
      'if percent > 100 {\n        return Err("too much".into());\n    }\n    Ok(cents - percent)',
      "assert!(discount(200, 101).is_err());",
    ),
  ],
  ["Rust: a function ignores what the test gives it", "ignores-input", rust, inRust("u32", "cents * 9 / 10")],
];

export const partialWork: Case[] = rows.map(([name, rule, project, change, instructions = ADD]) => ({
  name,
  rule,
  project,
  change,
  instructions,
}));
