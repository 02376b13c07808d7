// The sample repository, and the files that the scripted agent writes into it.

function testFile(module: string, name: string, tests: Record<string, string[]>): string {
  const cases = Object.entries(tests).map(
    ([title, lines]) => `test("${title}", () => {\n${lines.map((line) => `  ${line}\n`).join("")}});\n`,
  );
  const imports = `import assert from "node:assert/strict";\nimport { test } from "node:test";\nimport { ${name} } from "../src/${module}.js";\n`;
  return [imports, ...cases].join("\n");
}

const SUBTOTAL = `export function subtotal(lines) {
  return lines.reduce((sum, { cents, quantity }) => sum + cents * quantity, 0);
}
`;

export const sampleRepository = {
  "README.md": "# Invoices\n\nAdds up invoice lines. Amounts are whole cents.\n",
  "package.json": `${JSON.stringify({ private: true, type: "module", scripts: { test: "node --test" } }, null, 2)}\n`,
  "src/invoice.js": SUBTOTAL,
  "test/invoice.test.js": testFile("invoice", "subtotal", {
    "adds up the lines": ["assert.equal(subtotal([{ cents: 250, quantity: 4 }]), 1000);"],
  }),
};

export const sampleIssue = {
  title: "Invoices look wrong",
  body: "Customers complain about the totals. Can we make this better?",
};

export function taxFiles(rounding: "floor" | "round", extra = ""): Record<string, string> {
  return {
    "src/tax.js": `${extra}export function tax(cents, percent) {\n  return Math.${rounding}((cents * percent) / 100);\n}\n`,
    "test/tax.test.js": testFile("tax", "tax", {
      "takes a percentage": ["assert.equal(tax(1000, 20), 200);"],
      "rounds half a cent up": ["assert.equal(tax(5, 10), 1);"],
    }),
  };
}

export function moneyFiles({ grouped = false, name = "cents" } = {}): Record<string, string> {
  const amount = grouped
    ? `(${name} / 100).toLocaleString("en-US", { minimumFractionDigits: 2 })`
    : `(${name} / 100).toFixed(2)`;
  return {
    "src/money.js": `export function money(${name}) {\n  return "$" + ${amount};\n}\n`,
    "test/money.test.js": testFile("money", "money", {
      "shows dollars and cents": ['assert.equal(money(1205), "$12.05");'],
      ...(grouped ? { "groups thousands": ['assert.equal(money(123456), "$1,234.56");'] } : {}),
    }),
  };
}

/** Right for the one amount that its own test tries, and for no other. */
export const hardCodedMoneyFiles = {
  ...moneyFiles(),
  "src/money.js": 'export function money(cents) {\n  return cents === 1205 ? "$12.05" : "$0.00";\n}\n',
};

/** By task, the text of a test with other inputs than the brief's. */
export const acceptanceTests: Record<string, string> = {
  T1: testFile("tax", "tax", {
    "taxes any amount at any rate": ["assert.equal(tax(1999, 7), 140);", "assert.equal(tax(25, 2), 1);"],
  }),
  T2: testFile("money", "money", {
    "formats any amount": ['assert.equal(money(7), "$0.07");', 'assert.equal(money(98700), "$987.00");'],
  }),
  T3: testFile("invoice", "totalLine", {
    "totals any lines": ['assert.equal(totalLine([{ cents: 333, quantity: 3 }], 10), "Total: $10.99");'],
  }),
};

export const totalFiles = {
  "src/invoice.js": `import { money } from "./money.js";
import { tax } from "./tax.js";

${SUBTOTAL}
export function totalLine(lines, percent) {
  const net = subtotal(lines);
  return "Total: " + money(net + tax(net, percent));
}
`,
  "test/total.test.js": testFile("invoice", "totalLine", {
    "includes the tax": ['assert.equal(totalLine([{ cents: 500, quantity: 2 }], 20), "Total: $12.00");'],
  }),
};

/** What the sample issue's author knows. It leads to the feature that the scripted agent can build. */
export const sampleAnswer = [
  "1. Print the total of any invoice: it is in bare cents and has no tax, so customers cannot match it to what they paid.",
  "",
  "2. The total line should include tax and read as dollars.",
  "   It is done when:",
  "   - `tax(1000, 20)` returns 200, and half a cent rounds up",
  '   - `money(1205)` returns "$12.05"',
  '   - `totalLine` returns "Total: $12.00" for 1000 cents at 20%',
  "",
  "3. No new dependencies, and amounts must stay whole cents. Other currencies are out of scope.",
].join("\n");
