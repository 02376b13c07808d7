// npm run simulate [-- --seeds 1000 --from 1] [--seed N] [--crashes] [--break-swap]
import { parseArgs } from "node:util";
import { type Options, simulate } from "./simulate.ts";

const { values: flags } = parseArgs({
  options: {
    seeds: { type: "string", default: "1000" },
    from: { type: "string", default: "1" },
    seed: { type: "string" },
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

const struck: Record<string, number> = {};
let failed = 0;
for (const [name, seed, options] of runs) {
  const result = await simulate(seed, { ...options, breakSwap: flags["break-swap"] });
  if (result.tree !== clean.tree) result.broken.push("the tree differs from a clean run's");
  for (const [fault, count] of Object.entries(result.struck)) struck[fault] = (struck[fault] ?? 0) + count;
  if (result.broken.length > 0) console.log(`FAILED ${name}\n  ${result.broken.join("\n  ")}`);
  if (result.broken.length > 0) failed++;
}
console.log(
  `Faults: ${Object.entries(struck)
    .map(([fault, count]) => `${count} × ${fault}`)
    .join(", ")}.`,
);
console.log(`${runs.length - failed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
