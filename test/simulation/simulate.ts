import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { cloneInto } from "../../src/sandbox/runner/checkout.ts";
import sweep from "../../templates/sweep.yml?raw";
import workflow from "../../templates/workflow.yml?raw";
import { PLAIN_REPOSITORY } from "../support/plans.ts";
import { startSandbox } from "../support/sandbox.ts";
import { type FaultPlan, faultsOf } from "./faults.ts";
import { swapAfterDecision } from "./forgery.ts";
import { watch } from "./invariants.ts";
import { scriptedJobs } from "./jobs.ts";
import { luckOf } from "./luck.ts";
import { checkOutcome } from "./outcome.ts";
import { startPeople } from "./people.ts";
import { startReplicas } from "./replicas.ts";
import { type Rig, rigOf } from "./rig.ts";
import { type Scenario, scenarioOf } from "./scenario.ts";
import { enterVirtualWorld } from "./virtual.ts";

export interface Options extends FaultPlan {
  trace?: (line: string) => void;
}

const HOUR_MS = 3_600_000;
/** An hour before the daily budget starts afresh. */
const START = Date.parse("2030-01-01T23:00:00Z");
const MOST_WRITES = 500;

async function sandboxFor({ config, hosting, settings }: Scenario) {
  const sandbox = await startSandbox({
    files: {
      ...PLAIN_REPOSITORY,
      ".github/workflows/briefwright.yml": workflow,
      ".github/workflows/briefwright-sweep.yml": sweep,
      [CONFIG_PATH]: JSON.stringify(config),
    },
    vars: hosting === "app" ? { BRIEFWRIGHT_EVENTS: "app", BRIEFWRIGHT_PUBLISH: "app" } : {},
    settings,
  });
  // A real clone starts processes, which do not keep virtual time.
  cloneInto.wrap(sandbox.world, async (_usual, _world, dir) =>
    cpSync("action.yml", join(dir, ".github/briefwright/action.yml")),
  );
  return sandbox;
}

/** Plays until an invariant breaks, the features are merged, or nothing has moved for hours without a fault. */
async function play(rig: Rig, step: () => Promise<unknown>) {
  const { scenario, faults, luck, broken } = rig;
  const superseded = watch(rig);
  swapAfterDecision(rig);
  if (scenario.hosting !== "action") startReplicas(rig);
  const calm = START + luck.between(1, 4) * HOUR_MS;
  setTimeout(faults.stop, calm - START);
  let [end, writes, isMerged] = [calm + 4 * HOUR_MS, 0, false];
  rig.watchers.add(() => {
    if (!isMerged) end = Math.max(end, Date.now() + 4 * HOUR_MS);
    rig.demand(++writes < MOST_WRITES, "it goes round in circles");
  });
  // After the merges come two sweeps, in which anything that is left over must happen.
  startPeople(rig).then(
    () => {
      faults.stop();
      isMerged = true;
      end = Date.now() + (scenario.hosting === "action" ? 2.1 : 0.6) * HOUR_MS;
    },
    (error) => broken.add(`people could not go on: ${error.stack}`),
  );
  while (Date.now() < end && broken.size === 0) await step();
  if (broken.size > 0) return;
  if (isMerged) checkOutcome(rig, superseded);
  else broken.add(["never finished", ...rig.awaited].join(": "));
}

/** Takes the seed's features from their issues to their merges, in virtual time, under the faults that it chooses. */
export async function simulate(seed: number, options: Options) {
  const [scenario, luck] = [scenarioOf(seed), luckOf(seed)];
  const sandbox = await sandboxFor(scenario);
  const faults = faultsOf(luck, options);
  const trace = (line: string) => options.trace?.(`${((Date.now() - START) / 1000).toFixed(1).padStart(8)} ${line}`);
  const rig = rigOf(sandbox, scenario, luck, faults, trace);
  sandbox.world.runAction = scriptedJobs(rig);
  const virtual = enterVirtualWorld(START, luck, rig.network.fetch);
  try {
    trace(JSON.stringify({ ...scenario, twists: [...scenario.twists] }));
    setInterval(() => faults.strikes("dropped schedule tick") || sandbox.fireSchedule(), HOUR_MS);
    await play(rig, virtual.step);
    return { broken: [...rig.broken], played: [...rig.played], struck: faults.struck, writes: faults.writes() };
  } finally {
    virtual.leave();
    // `close` would wait for jobs that wait on the clock, which has stopped.
    sandbox.server.close();
    rmSync(sandbox.world.dir, { recursive: true, force: true, maxRetries: 3 });
  }
}
