// npm run simulate [-- --seeds 1000 --from 1 --processes 2] [--seed N] [--calm] [--crashes] [--controls]
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { type Options, simulate } from "./simulate.ts";

// Each seed draws a scenario (see scenario.ts) and a mix of faults (see faults.ts). `--seed` replays one, and prints
// what happens. `--calm` leaves the faults out. `--crashes` crashes before and after each write of a seed that has no other fault. A run whose runner
// dies counts at its full reservation, and a crash during an interview call can repeat that call.

const { values: flags } = parseArgs({
  options: {
    seeds: { type: "string", default: "1000" },
    from: { type: "string", default: "1" },
    seed: { type: "string" },
    processes: { type: "string", default: String(availableParallelism()) },
    share: { type: "string" },
    calm: { type: "boolean" },
    crashes: { type: "boolean" },
  },
});
const first = Number(flags.seed ?? flags.from);

type Play = [name: string, seed: number, options: Options];

async function crashPlays(): Promise<Play[]> {
  const clean = await simulate(first, { mix: false });
  if (clean.broken.length > 0) throw new Error(`With no faults, seed ${first} fails: ${clean.broken.join("; ")}`);
  return Array.from({ length: clean.writes }, (_, index) => index + 1).flatMap((write) =>
    (["before", "after"] as const).map(
      (when): Play => [`a crash ${when} write ${write}`, first, { mix: false, crashAt: { write, when } }],
    ),
  );
}

const seeds = Array.from({ length: flags.seed ? 1 : Number(flags.seeds) }, (_, index) => first + index);
const trace = flags.seed ? console.log : undefined;
const plays = flags.crashes
  ? await crashPlays()
  : seeds.map((seed): Play => [`npm run simulate -- --seed ${seed}`, seed, { mix: !flags.calm, trace }]);

/** Plays every `of`th of them, from the one at `index`. */
async function playShare(index: number, of: number) {
  const share = { failed: 0, struck: [] as [string, number][], played: [] as [string, number][] };
  for (const [at, [name, seed, options]] of plays.entries()) {
    if (at % of !== index) continue;
    if (at > 0 && at % 100 === 0) console.log(`At ${at} of ${plays.length}.`);
    const { broken, struck, played } = await simulate(seed, options);
    if (broken.length > 0) console.log(`FAILED ${name}\n  ${broken.join("\n  ")}`);
    if (broken.length > 0) share.failed++;
    share.struck.push(...Object.entries(struck));
    share.played.push(...played.map((twist): [string, number] => [twist, 1]));
  }
  return share;
}

function tally(counts: [string, number][]) {
  const totals = new Map<string, number>();
  for (const [name, count] of counts) totals.set(name, (totals.get(name) ?? 0) + count);
  return [...totals]
    .sort(([a], [b]) => a.localeCompare(b))
    .map(([name, count]) => `${count} × ${name}`)
    .join(", ");
}

const processes = Math.min(Number(flags.processes), Math.ceil(plays.length / 4));
if (flags.share) {
  const share = await playShare(Number(flags.share), processes);
  process.send!(share, () => process.exit());
} else {
  const others = Array.from({ length: processes - 1 }, async (_, index) => {
    const child = fork(process.argv[1]!, [...process.argv.slice(2), `--share=${index + 1}`]);
    const died = once(child, "disconnect").then(() => Promise.reject(new Error("A process of the simulation died.")));
    return (await Promise.race([once(child, "message"), died]))[0] as Awaited<ReturnType<typeof playShare>>;
  });
  const shares = await Promise.all([playShare(0, processes), ...others]);
  const failed = shares.reduce((sum, share) => sum + share.failed, 0);
  console.log(`Faults: ${tally(shares.flatMap((share) => share.struck))}.`);
  console.log(`Seeds that had: ${tally(shares.flatMap((share) => share.played))}.`);
  console.log(`${plays.length - failed} passed, ${failed} failed`);
  process.exit(failed > 0 ? 1 : 0);
}
