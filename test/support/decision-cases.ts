import { readFileSync } from "node:fs";
import { configSchema } from "../../src/documents/config.ts";
import { conventionsOf } from "../../src/documents/conventions.ts";
import { stateSchema } from "../../src/engine/state.ts";
import { projectRoot } from "./cli.ts";

export const CASES = `${projectRoot}test/fixtures/decisions`;

/** JSON, with the facts' maps as lists of entries. */
export function caseText(value) {
  return `${JSON.stringify(value, (_name, part) => (part instanceof Map ? { entries: [...part] } : part), 1)}\n`;
}

/** Parsing fills in the fields that were added after the case was recorded. */
export function readCase(name) {
  const { state, facts } = JSON.parse(readFileSync(`${CASES}/${name}.json`, "utf8"), (_name, part) =>
    Array.isArray(part?.entries) ? new Map(part.entries) : part,
  );
  for (const pull of facts.pulls.values()) Object.assign(pull, { remarks: [], threads: [], ...pull });
  const config = configSchema.parse(facts.config);
  return { state: stateSchema.parse(state), facts: { conventions: conventionsOf(config, [], null), ...facts, config } };
}
