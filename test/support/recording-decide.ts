// With RECORD_DECISIONS set to a folder, vitest.config.ts puts this in the place of the engine.
import { mkdirSync, writeFileSync } from "node:fs";
import { decide as realDecide } from "../../src/engine/decide.ts";
import { caseText } from "./decision-cases.ts";

let recorded = 0;

export function decide(state, facts) {
  const decided = realDecide(state, facts);
  const folder = process.env.RECORD_DECISIONS;
  const effects = [...new Set(decided.effects.map(({ type }) => type))];
  const name = [process.pid, String(++recorded).padStart(3, "0"), state.phase, ...effects].join("-");
  // The scripted agent's command holds a path and a port, and the engine never reads it.
  const config = { ...facts.config, agent: { command: ["scripted"] } };
  mkdirSync(folder!, { recursive: true });
  if (effects.length > 0) writeFileSync(`${folder}/${name}.json`, caseText({ state, facts: { ...facts, config } }));
  return decided;
}
