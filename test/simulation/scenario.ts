import { createHash } from "node:crypto";
import { UNVERIFIED, UNVERIFIED_FOR_PEOPLE } from "../support/github/unverified.ts";
import { luckOf } from "./luck.ts";

/** People may give up T2, and the scripted troubles of agents fall on T1. */
export const PLANS = {
  single: { T1: {} },
  chain: { T2: {}, T1: { depends_on: ["T2"] } },
  decided: { D1: { kind: "decision", instructions: "Choose the format." }, T1: { depends_on: ["D1"] } },
  fork: { T1: {}, T2: {}, T3: { depends_on: ["T1", "T2"] } },
};

/** What a seed may add to the plain way from an issue to its merge, each with its chance. */
const TWISTS = {
  interview: 0.15,
  "plan label": 0.15,
  "feature budget": 0.12,
  "daily budget": 0.1,
  "slot limit": 0.12,
  "one at a time": 0.2,
  "stubborn agent": 0.12,
  "agent's question": 0.12,
  "swapped change": 0.1,
  "change swapped late": 0.06,
  // The rest are the episodes of people.
  pause: 0.12,
  cancel: 0.15,
  priority: 0.08,
  after: 0.05,
  drop: 0.15,
  verify: 0.08,
  refine: 0.12,
  fix: 0.12,
  ask: 0.08,
  research: 0.05,
  todo: 0.08,
  help: 0.08,
  review: 0.15,
  "re-run button": 0.1,
  "long wait": 0.06,
  "edit at approval": 0.15,
  "push to a task": 0.15,
  "push to the feature": 0.1,
  "conflict with the base": 0.15,
};

export type Twist = keyof typeof TWISTS;

const NEED_TWO_FEATURES: Twist[] = ["daily budget", "slot limit", "after"];

/** It has a stream of luck to itself, so a seed keeps its scenario when the product changes. */
export function scenarioOf(seed: number) {
  const luck = luckOf(createHash("sha256").update(String(seed)).digest().readInt32BE());
  const twists = new Set((Object.keys(TWISTS) as Twist[]).filter((name) => luck.chance(TWISTS[name])));
  const plan = luck.pick(["single", "single", "chain", "chain", "decided", "fork"] as const);
  if (plan !== "fork") twists.delete("one at a time");
  if (!("T2" in PLANS[plan])) twists.delete("drop");
  return {
    twists,
    plan,
    issues: NEED_TWO_FEATURES.some((name) => twists.has(name)) ? [1, 2] : [1],
    hosting: luck.pick(["both", "both", "app", "action"] as const),
    mergeMethod: luck.pick(["merge", "squash", "rebase"]),
    /** The reviewer comes only when no more work can be done without them. */
    isOneSitting: luck.chance(0.6),
    config: {
      merge: luck.chance(0.35) ? "auto" : "manual",
      start: luck.pick(["merged", "proven"]),
      max_attempts: 2,
      max_active: twists.has("slot limit") ? 1 : 3,
      max_parallel: twists.has("one at a time") ? 1 : 3,
      budget: {
        feature_usd: twists.has("feature budget") ? 0.8 : 25,
        daily_usd: twists.has("daily budget") ? 1.2 : 100,
        run_usd: 0.5,
      },
    },
    settings: {
      contentWritesPerMinute: 80,
      ...Object.fromEntries(Object.keys(UNVERIFIED).map((name) => [name, luck.chance(0.5)])),
      // The seed's low bits, so that sixteen seeds in a row have every combination.
      ...Object.fromEntries(Object.keys(UNVERIFIED_FOR_PEOPLE).map((name, bit) => [name, Boolean((seed >> bit) & 1)])),
    },
  };
}

export type Scenario = ReturnType<typeof scenarioOf>;
