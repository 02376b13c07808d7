import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { decide } from "../../src/engine/decide.ts";
import { CASES, readCase } from "../support/decision-cases.ts";

const names = readdirSync(CASES).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);

/** Long texts and whole tasks would hide what was decided. */
function outline(_name, value) {
  if (typeof value === "string") return value.length > 100 ? `${value.slice(0, 100)}…` : value;
  if (value?.must_haves) return `${value.id} (${value.status})`;
  return value?.reason && value.findings ? `${value.name}: ${value.status}` : value;
}

it.for(names)("decides: %s", async (name) => {
  const { state, facts } = readCase(name);
  const decided = decide(state, facts);
  expect({ state, facts }, "decide must not change what it is given").toEqual(readCase(name));
  const { phase, tasks, problem } = decided.state;
  const shown = JSON.stringify({ phase, tasks, problem: problem?.["kind"], effects: decided.effects }, outline);
  await expect(stringify(JSON.parse(shown), { lineWidth: 0 })).toMatchFileSnapshot(`${CASES}/${name}.yml`);
});
