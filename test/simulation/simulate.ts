import { cpSync, rmSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { install } from "@sinonjs/fake-timers";
import type { State } from "../../src/engine/state.ts";
import { entryAt, readCommit } from "../../src/sandbox/git/commits.ts";
import { readTree } from "../../src/sandbox/git/trees.ts";
import { cloneInto } from "../../src/sandbox/runner/checkout.ts";
import type { World } from "../../src/sandbox/world.ts";
import sweep from "../../templates/sweep.yml?raw";
import workflow from "../../templates/workflow.yml?raw";
import { UNVERIFIED, UNVERIFIED_FOR_PEOPLE } from "../support/github/unverified.ts";
import { PLAIN_REPOSITORY } from "../support/plans.ts";
import { type Sandbox, startSandbox } from "../support/sandbox.ts";
import { type FaultPlan, type Faults, faultsOf } from "./faults.ts";
import { watch } from "./invariants.ts";
import { type PaidRun, scriptedJobs } from "./jobs.ts";
import { type Luck, luckOf } from "./luck.ts";
import { type Network, networkOf } from "./network.ts";
import { startPeople } from "./people.ts";
import { startReplicas } from "./replicas.ts";

export interface Rig extends Pick<Sandbox, "world" | "addUser" | "settings"> {
  luck: Luck;
  faults: Faults;
  network: Network;
  mergesItself: boolean;
  /** Each feature's state as it was last written. */
  states: Map<number, State>;
  paid: PaidRun[];
  sent: { issue: number; id: number; body: string }[];
  textAt: (commit: string, path: string) => string | undefined;
  trace: (line: string) => void;
}

export interface Options extends FaultPlan {
  /** GitHub ignores the expected head, as if the product did not compare before it swaps. */
  breakSwap?: boolean;
  trace?: (line: string) => void;
}

const HOUR_MS = 3_600_000;
const START = Date.parse("2030-01-01T22:00:00Z");
const FEATURE_USD = 2;
const HOSTINGS = ["both", "both", "both", "app", "action"] as const;

/** Everything but the feature's own documents, which hold times and costs. */
function productTree({ git, defaultBranch }: World) {
  const entries = readTree(git, readCommit(git, git.branch(defaultBranch)!).tree);
  return entries.flatMap(({ path, sha }) => (/^\.(briefs|github)$/.test(path) ? [] : `${path} ${sha}`)).join();
}

/** A real clone starts processes, which do not keep virtual time. */
function checkOutOnlyTheAction(world: World) {
  cloneInto.wrap(world, async (_usual, _world, dir) =>
    cpSync("action.yml", join(dir, ".github/briefwright/action.yml")),
  );
}

/** Takes two features from `/brief` to merged, in virtual time, with the faults that the seed chooses. */
export async function simulate(seed: number, options: Options) {
  const luck = luckOf(seed);
  const [hosting, mergesItself] = [luck.pick(HOSTINGS), luck.chance(0.5)];
  const config = { merge: mergesItself ? "auto" : "manual", budget: { feature_usd: FEATURE_USD, run_usd: 0.5 } };
  const sandbox = await startSandbox({
    files: {
      ...PLAIN_REPOSITORY,
      ".github/workflows/briefwright.yml": workflow,
      ".github/workflows/briefwright-sweep.yml": sweep,
      ".github/briefwright.yml": JSON.stringify(config),
    },
    vars: hosting === "app" ? { BRIEFWRIGHT_EVENTS: "app", BRIEFWRIGHT_PUBLISH: "app" } : {},
    settings: {
      contentWritesPerMinute: 80,
      ...Object.fromEntries(Object.keys(UNVERIFIED).map((name) => [name, luck.chance(0.5)])),
      // The seed's low bits, so that sixteen seeds in a row have every combination.
      ...Object.fromEntries(Object.keys(UNVERIFIED_FOR_PEOPLE).map((name, bit) => [name, Boolean((seed >> bit) & 1)])),
    },
  });
  const { world, addUser, settings } = sandbox;
  const faults = faultsOf(luck, options);
  const rig: Rig = {
    world,
    addUser,
    settings,
    luck,
    faults,
    mergesItself,
    network: networkOf(world, luck, faults, options.breakSwap ?? false),
    states: new Map(),
    paid: [],
    sent: [],
    textAt: (commit, path) => world.git.read(entryAt(world.git, commit, path)?.sha ?? "")?.body.toString(),
    trace: (line) => options.trace?.(`${((Date.now() - START) / 1000).toFixed(1).padStart(8)} ${line}`),
  };
  checkOutOnlyTheAction(world);
  world.runAction = scriptedJobs(rig);

  const real = { fetch: globalThis.fetch, random: Math.random };
  const clock = install({ now: START, toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  syncBuiltinESMExports();
  Object.assign(globalThis, { fetch: rig.network.fetch });
  Math.random = luck.next;
  try {
    rig.trace(JSON.stringify({ hosting, mergesItself, ...settings }));
    const atTheEnd = watch(rig, FEATURE_USD);
    if (hosting !== "action") startReplicas(rig);
    setInterval(sandbox.fireSchedule, HOUR_MS);
    setTimeout(faults.stop, luck.between(1, 4) * HOUR_MS);
    let end = START + 24 * HOUR_MS;
    // After the merges come two sweeps, in which anything that is left over must happen.
    void startPeople(rig, options.mix).then(() => {
      faults.stop();
      end = Date.now() + (hosting === "action" ? 2.1 : 0.6) * HOUR_MS;
    });
    while (Date.now() < end) await clock.nextAsync();
    const stuck = [1, 2].filter((issue) => rig.states.get(issue)?.phase !== "done");
    const broken = stuck.length > 0 ? [`never finished: ${stuck.join()}`] : atTheEnd();
    return { broken, tree: productTree(world), struck: faults.struck, writes: faults.writes() };
  } finally {
    clock.uninstall();
    syncBuiltinESMExports();
    Object.assign(globalThis, { fetch: real.fetch });
    Math.random = real.random;
    // `close` would wait for jobs that wait on the clock, which has stopped.
    sandbox.server.close();
    rmSync(world.dir, { recursive: true, force: true, maxRetries: 3 });
  }
}
