import { expect, test } from "vitest";
import { estimateCost } from "../../src/agents/prices.ts";
import { chooseModel } from "../../src/agents/profiles.ts";
import { VENDOR_NAMES } from "../../src/agents/vendors.ts";
import { configSchema } from "../../src/documents/config.ts";

const ROLES = ["interview", "planning", "work", "review"] as const;
const TOKENS = { input: 1000, cacheRead: 1000, cacheWrite: 1000, output: 1000 };

test.each(VENDOR_NAMES)("each %s profile has listed prices and is dearer than the last", (vendor) => {
  const totals = ["budget", "balanced", "quality", "max"].map((profile) => {
    const costs = ROLES.map((role) => estimateCost(chooseModel(configSchema.parse({ profile }), vendor, role), TOKENS));
    expect(Math.max(...costs)).toBeLessThan(estimateCost("unlisted", TOKENS));
    return costs.reduce((sum, cost) => sum + cost);
  });
  expect(totals).toEqual([...new Set(totals)].sort((a, b) => a - b));
});

test("a model in the config overrides its role alone", () => {
  const config = configSchema.parse({ profile: "budget", models: { work: "mine" } });
  expect(ROLES.map((role) => chooseModel(config, "anthropic", role))).toEqual([
    "claude-haiku-5-5",
    "claude-sonnet-5-5",
    "mine",
    "claude-haiku-5-5",
  ]);
});
