import type { State } from "../../src/engine/state.ts";
import { entryAt } from "../../src/sandbox/git/commits.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { Faults } from "./faults.ts";
import type { Luck } from "./luck.ts";
import { networkOf } from "./network.ts";
import type { Scenario } from "./scenario.ts";

export interface PaidRun {
  key: string;
  usd: number;
  day: string;
  /** The same for runs that do the same work. */
  work: string;
  /** Whether a fault or a person made its result useless. */
  isSpoilt: boolean;
}

/** What people have asked for and allowed. The invariants hold the product to this, and not to its own records. */
function wordOfPeople({ config, issues }: Scenario) {
  const feature = () => ({
    budgetUsd: config.budget.feature_usd,
    isHeld: false,
    /** The ids of each brief and plan that stood in a proposal when somebody typed `/brief approve`. */
    approved: new Set<string>(),
    isMergeAskedFor: false,
    waitsFor: null as number | null,
    verifications: 0,
  });
  return {
    features: new Map(issues.map((issue) => [issue, feature()])),
    dailyUsd: config.budget.daily_usd,
    /** Each word that must end up in the merged work, with the way in which it was asked for. */
    wishes: new Map<string, string>(),
    dropped: new Set<string>(),
    /** Texts that exactly one of the bot's comments on issue 1 must hold. */
    saidOnce: [] as string[],
  };
}

/** What the parts of one simulation share. */
export function rigOf(sandbox: Sandbox, scenario: Scenario, luck: Luck, faults: Faults, trace: (line: string) => void) {
  const { world, addUser, settings } = sandbox;
  const broken = new Set<string>();
  const played = new Set<string>();
  const paid: PaidRun[] = [];
  let wishes = 0;
  const word = wordOfPeople(scenario);
  return {
    world,
    addUser,
    settings,
    scenario,
    luck,
    faults,
    trace,
    word,
    broken,
    played,
    network: networkOf(world, settings, luck, faults),
    /** Each feature's state as it was last written, and who wants to see each write. */
    states: new Map<number, State>(),
    watchers: new Set<(before: State | undefined, after: State) => void>(),
    paid,
    /** The `keyOf` all work that passed a feature's verification. */
    verified: new Set<string>(),
    /** The effects of commands that people are waiting for. */
    awaited: new Set<string>(),
    textAt: (commit: string, path: string) =>
      world.git.read(entryAt(world.git, commit, path)?.sha ?? "")?.body.toString(),
    demand: (isMet: unknown, otherwise: string) => {
      if (!isMet) broken.add(otherwise);
    },
    /** What was paid for this task so far is of no use, or a person has asked to have it done again. */
    writeOff(issue: number, task: string) {
      for (const payment of paid) payment.isSpoilt ||= payment.work.startsWith(`${issue} task ${task} `);
    },
    newWish(source: string) {
      const wish = `wish${100 + ++wishes}`;
      word.wishes.set(wish, source);
      return wish;
    },
  };
}

export type Rig = ReturnType<typeof rigOf>;
