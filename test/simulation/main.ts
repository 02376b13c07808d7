// npm run simulate [-- --seeds 1000 --from 1] [--seed N] [--crashes] [--break-swap]
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { type Options, simulate } from "./simulate.ts";

// Each seed takes two features to their merge in virtual time, on two app replicas and the Action at once or on
// either alone, and sets each undocumented behaviour of GitHub either way. `--crashes` crashes before and after each
// write of a clean run. `--break-swap` must fail, since GitHub then stops comparing before it swaps. A run whose
// runner dies counts at its full reservation, and a crash during an interview call can repeat that call.

const { values: flags } = parseArgs({
  options: {
    seeds: { type: "string", default: "1000" },
    from: { type: "string", default: "1" },
    seed: { type: "string" },
    share: { type: "string" },
    crashes: { type: "boolean" },
    "break-swap": { type: "boolean" },
  },
});
const first = Number(flags.seed ?? flags.from);
const seeds = Array.from({ length: flags.seed ? 1 : Number(flags.seeds) }, (_, index) => first + index);
const clean = await simulate(first, { mix: false });
if (clean.broken.length > 0) throw new Error(`A run with no faults fails: ${clean.broken.join("; ")}`);

const runs: [name: string, seed: number, options: Options][] = flags.crashes
  ? Array.from({ length: clean.writes }, (_, index) => index + 1).flatMap((write) =>
      (["before", "after"] as const).map((when): (typeof runs)[number] => [
        `a crash ${when} write ${write}`,
        first,
        { mix: false, crashAt: { write, when } },
      ]),
    )
  : seeds.map((seed) => [
      `npm run simulate -- --seed ${seed}`,
      seed,
      { mix: true, trace: flags.seed ? console.log : undefined },
    ]);

/** Runs every `of`th of them, from the one at `index`. */
async function runShare(index: number, of: number) {
  const share = { failed: 0, struck: [] as [string, number][] };
  for (const [at, [name, seed, options]] of runs.entries()) {
    if (at % of !== index) continue;
    if (at > 0 && at % 100 === 0) console.log(`At ${at} of ${runs.length}.`);
    const result = await simulate(seed, { ...options, breakSwap: flags["break-swap"] });
    if (result.tree !== clean.tree) result.broken.push("the tree differs from a clean run's");
    if (result.broken.length > 0) console.log(`FAILED ${name}\n  ${result.broken.join("\n  ")}`);
    if (result.broken.length > 0) share.failed++;
    share.struck.push(...Object.entries(result.struck));
  }
  return share;
}

const processes = Math.min(availableParallelism(), Math.ceil(runs.length / 4));
if (flags.share) {
  const share = await runShare(Number(flags.share), processes);
  process.send!(share, () => process.exit());
} else {
  const others = Array.from({ length: processes - 1 }, async (_, index) => {
    const child = fork(process.argv[1]!, [...process.argv.slice(2), `--share=${index + 1}`]);
    const died = once(child, "disconnect").then(() => Promise.reject(new Error("A process of the simulation died.")));
    return (await Promise.race([once(child, "message"), died]))[0] as Awaited<ReturnType<typeof runShare>>;
  });
  const shares = await Promise.all([runShare(0, processes), ...others]);
  const struck = new Map<string, number>();
  for (const [fault, count] of shares.flatMap((share) => share.struck))
    struck.set(fault, (struck.get(fault) ?? 0) + count);
  const failed = shares.reduce((sum, share) => sum + share.failed, 0);
  console.log(`Faults: ${[...struck].map(([fault, count]) => `${count} × ${fault}`).join(", ")}.`);
  console.log(`${runs.length - failed} passed, ${failed} failed`);
  process.exit(failed > 0 ? 1 : 0);
}
