// npm run simulate -- --controls [PART OF A NAME] [--trace]
import { CONTROLS } from "./controls.mjs";
import { PLANS, type Scenario, scenarioOf } from "./scenario.ts";
import { simulate } from "./simulate.ts";

const MOST_SEEDS = 12;
const only = process.argv[3] ?? "";
const trace = process.argv[4] === "--trace" ? console.log : undefined;

function fits({ twists, config, plan }: Scenario, wanted: string[]) {
  const isStacked = config.start === "proven" && config.merge === "manual" && "T2" in PLANS[plan];
  // Each further twist takes time, and may hide the one that matters.
  return (
    twists.size <= wanted.length + 1 &&
    wanted.every((name) => (name === "stacked" ? isStacked : twists.has(name as never)))
  );
}

/** The seed at which the control's own invariant broke, if there is one. */
async function catchingSeed({ name, twists, hasFaults = false, caughtBy }) {
  Object.assign(globalThis, { planted: name });
  for (let [seed, tried] = [1, 0]; tried < MOST_SEEDS; seed++) {
    if (!fits(scenarioOf(seed), twists)) continue;
    tried++;
    const { broken } = await simulate(seed, { mix: hasFaults, trace });
    const found = broken.find((line) => line.includes(caughtBy));
    if (found) return `seed ${seed}, try ${tried}: ${found.slice(0, 100)}`;
    if (broken.length > 0) console.log(`  Seed ${seed} broke in another way: ${broken.join("; ")}`);
  }
  return null;
}

const chosen = CONTROLS.filter(({ name }) => name.includes(only));
let missed = 0;
for (const control of chosen) {
  const caught = await catchingSeed(control);
  console.log(caught ? `Caught "${control.name}" at ${caught}` : `MISSED "${control.name}"`);
  if (!caught) missed++;
}
console.log(`${chosen.length - missed} caught, ${missed} missed`);
process.exit(missed > 0 || chosen.length === 0 ? 1 : 0);
