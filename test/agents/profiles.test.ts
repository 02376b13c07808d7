import { expect, test } from "vitest";
import { estimateCost } from "../../src/agents/prices.ts";
import { chooseModel } from "../../src/agents/profiles.ts";
import { VENDORS, type Vendor } from "../../src/catalog/vendors.ts";
import { configSchema } from "../../src/documents/config.ts";

const ROLES = ["interview", "planning", "work", "review"] as const;
const TOKENS = { input: 1000, cacheRead: 1000, cacheWrite: 1000, output: 1000 };

test.each(Object.keys(VENDORS) as Vendor[])(
  "each %s profile has listed prices and is at least as dear as the last",
  (vendor) => {
    const totals = ["budget", "balanced", "quality", "max"].map((profile) => {
      const costs = ROLES.map((role) =>
        estimateCost(chooseModel(configSchema.parse({ profile }), vendor, role), TOKENS),
      );
      expect(Math.max(...costs)).toBeLessThan(estimateCost("unlisted", TOKENS));
      return costs.reduce((sum, cost) => sum + cost);
    });
    expect(totals).toEqual(totals.toSorted((a, b) => a - b));
    expect(new Set(totals).size).toBeGreaterThanOrEqual(3);
  },
);

test("a model in the config overrides its role alone", () => {
  const config = configSchema.parse({ profile: "budget", models: { work: "mine" } });
  expect(ROLES.map((role) => chooseModel(config, "anthropic", role))).toEqual([
    "claude-haiku-5-5",
    "claude-sonnet-5-5",
    "mine",
    "claude-haiku-5-5",
  ]);
});

test.for([
  [{}, "mine"],
  [{ agents: { examine: "codex" } }, "gpt-6.1-terra"],
] as const)("with %j, the examiner's model is %s", ([config, model]) => {
  expect(chooseModel(configSchema.parse({ models: { work: "mine" }, ...config }), "openai", "examine")).toBe(model);
});

test.for([
  "eu.anthropic.claude-opus-5-5",
  "global.anthropic.claude-opus-5-5-20261001-v1:0",
  "arn:aws:bedrock:us-east-1:000000000000:inference-profile/us.anthropic.claude-opus-5-5",
  "claude-opus-5-5@20261001",
  "anthropic/claude-opus-5-5",
])("%s has the price of the model that it wraps", (name) => {
  expect(estimateCost(name, TOKENS)).toBe(estimateCost("claude-opus-5-5", TOKENS));
});
