import type { Project } from "./stage.ts";

// Each project adds up a cart, and its task is to add a discount.

const NODE_TEST = 'import assert from "node:assert/strict";\nimport { describe, test } from "node:test";\n';

export const js = {
  cart: "export function total(prices) {\n  return prices.reduce((sum, price) => sum + price, 0);\n}\n",
  cartTest: `${NODE_TEST}import { total } from "../src/cart.js";

test("adds up", () => {
  assert.equal(total([1, 2]), 3);
});

test("is zero when empty", () => {
  assert.equal(total([]), 0);
});
`,
  discount: "export function discount(cents, percent) {\n  return Math.round(cents - (cents * percent) / 100);\n}\n",
  wrong: "export function discount(cents, percent) {\n  return cents - percent;\n}\n",
  testOf: (body: string, imports = 'import { discount } from "../src/discount.js";') =>
    `${NODE_TEST}${imports}\n\n${body}\n`,
  real: 'test("takes a percentage off", () => {\n  assert.equal(discount(200, 10), 180);\n});',
};

export const javascript: Project = {
  files: {
    "package.json": '{ "type": "module", "scripts": { "test": "node --test" } }\n',
    "src/cart.js": js.cart,
    "test/cart.test.js": js.cartTest,
  },
  task: { verify: ["node --test"] },
};

/** The usual task, proven by its own test file alone. */
export const focused: Project = { ...javascript, task: { verify: ["node --test test/discount.test.js"] } };

export const ts = {
  cart: "export const total = (prices: number[]): number => prices.reduce((sum, price) => sum + price, 0);\n",
  cartTest: 'import { total } from "./cart";\n\ntest("adds up", () => {\n  expect(total([1, 2])).toBe(3);\n});\n',
  discount: `export interface Sale { cents: number; kind: "sale" }
export function discount(cents: number, percent: number): Sale {
  return { cents: Math.round(cents - (cents * percent) / 100), kind: "sale" } satisfies Sale;
}
`,
  testOf: (check: string) =>
    `import { discount } from "./discount";\n\ntest("takes a percentage off", () => {\n  ${check}\n});\n`,
};

export const typescript: Project = {
  files: { "package.json": '{ "type": "module" }\n', "src/cart.ts": ts.cart, "src/cart.test.ts": ts.cartTest },
  task: { verify: ["vitest run --globals --no-isolate --pool=threads --maxWorkers=1"] },
};

export const py = {
  cart: "def total(prices):\n    return sum(prices)\n",
  cartTest: `import unittest
from cart import total


class CartTest(unittest.TestCase):
    def test_adds_up(self):
        self.assertEqual(total([1, 2]), 3)

    def test_empty(self):
        self.assertEqual(total([]), 0)
`,
  discount: "def discount(cents, percent):\n    return round(cents - cents * percent / 100)\n",
  wrong: "def discount(cents, percent):\n    return cents - percent\n",
  testOf: (check: string) =>
    `import unittest\nfrom discount import discount\n\n\nclass DiscountTest(unittest.TestCase):\n    def test_percentage(self):\n        ${check}\n`,
  real: "self.assertEqual(discount(200, 10), 180)",
};

export const python: Project = {
  files: { "cart.py": py.cart, "test_cart.py": py.cartTest },
  task: { verify: ["python3 -m unittest"] },
  needs: "python3 --version",
};

export const pytest: Project = {
  ...python,
  task: { verify: ["PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 python3 -m pytest -q"] },
  needs: "python3 -c 'import pytest'",
};

export const go: Project = {
  files: { "go.mod": "module shop\n\ngo 1.19\n" },
  task: { verify: ["go test ./..."] },
  needs: "go version",
};

export const goChange = (check: string) => ({
  "discount.go": "package shop\n\nfunc Discount(cents, percent int) int {\n\treturn cents - cents*percent/100\n}\n",
  "discount_test.go": `package shop\n\nimport "testing"\n\nfunc TestDiscount(t *testing.T) {\n\tif ${check} {\n\t\tt.Fatal("wrong")\n\t}\n}\n`,
});

export const rust = {
  files: {
    "Cargo.toml": '[package]\nname = "shop"\nversion = "0.1.0"\nedition = "2021"\n',
    "src/lib.rs": "#[test]\nfn builds() {}\n",
  },
  task: { verify: ["cargo test --offline --lib"] },
  needs: "cargo --version",
} satisfies Project;

export const goCart = {
  source:
    "package shop\n\nfunc Total(prices []int) (sum int) {\n\tfor _, price := range prices {\n\t\tsum += price\n\t}\n\treturn\n}\n",
  test: `package shop

import "testing"

func TestTotal(t *testing.T) {
\tfor _, c := range []struct {
\t\tprices []int
\t\twant   int
\t}{{prices: []int{1, 2}, want: 3}, {want: 0}} {
\t\tif got := Total(c.prices); got != c.want {
\t\t\tt.Errorf("got %d", got)
\t\t}
\t}
}
`,
};

export const goWithCart: Project = {
  ...go,
  files: { ...go.files, "cart.go": goCart.source, "cart_test.go": goCart.test },
};

/** A library whose first test is about `half`. */
export const rustLibrary = (code: string, tests = "") =>
  `${code}\n\n#[cfg(test)]\nmod tests {\n    use super::*;\n\n    #[test]\n    fn halves() {\n        assert_eq!(half(4), 2);\n    }\n${tests}}\n`;
export const HALF = "pub fn half(cents: u32) -> u32 {\n    cents / 2\n}";
export const ROUNDS_UP = "\n    #[test]\n    fn rounds_up() {\n        assert_eq!(half(5), 3);\n    }\n";

export const rustWithHalf: Project = { ...rust, files: { ...rust.files, "src/lib.rs": rustLibrary(HALF) } };

/** Says that `var` is not to be used, unless the line is excused. */
export const LINT = { checks: { lint: "! grep -rn '^var ' src | grep -v eslint-disable" } };
