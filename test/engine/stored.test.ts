import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { decide } from "../../src/engine/decide.ts";
import { phaseSchema, runSchema } from "../../src/engine/state.ts";
import { parseLedger, parseState, serialize } from "../../src/host/stored.ts";
import { projectRoot } from "../support/cli.ts";
import { readCase } from "../support/decision-cases.ts";

// Written by the release that introduced each format. They are never edited.
const folder = `${projectRoot}test/fixtures/state/format-1`;
const text = (name) => readFileSync(`${folder}/${name}`, "utf8");
const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
const states = files.filter((name) => /^(interview|publishing|ready)\.json$|state\.json$/.test(name));
const rewritten = (value) => JSON.parse(serialize(value));

describe("format 1", () => {
  it("has a fixture in every phase", () => {
    expect(new Set(states.map((name) => JSON.parse(text(name)).phase))).toEqual(new Set(phaseSchema.options));
  });

  it.for(states)("opens %s, and writes all of it back", (name) => {
    expect(rewritten(parseState(1, text(name)))).toMatchObject(JSON.parse(text(name)));
  });

  it.for(files.filter((name) => name.endsWith("ledger.json")))("opens %s whole", (name) => {
    expect(parseLedger(text(name))).toMatchObject(JSON.parse(text(name)));
  });

  it("stays readable for its own release, which refuses new fields in a task and new kinds of run", () => {
    const before = JSON.parse(text("building/state.json"));
    const state = parseState(1, text("building/state.json"));
    Object.assign(state.tasks[0]!, { hasUnjudgedWork: true, headBeforePush: "abc" });
    state.runs.push(runSchema.parse({ key: "1-x", kind: "rehearsal", base: "", reservedUsd: 0, startedAt: "" }));
    const after = rewritten(state);
    expect(Object.keys(after.tasks[0]).sort()).toEqual(Object.keys(before.tasks[0]).sort());
    expect([after.format, after.runs, after.tasks[0].pushedOver]).toEqual([1, [], "abc"]);
    expect(parseState(1, serialize(state))).toEqual(state);
  });
});

it("keeps the fields of a later release, at any depth, through a decision", () => {
  const recorded = readCase("approval-starts-the-tasks");
  const [state, ledger] = [rewritten(recorded.state), rewritten(recorded.facts.ledger)];
  const places = (stored, listed) => [stored, stored.cursor, stored.later, listed, listed.features[0]];
  for (const place of places(state, ledger)) place.novelty = { kept: true };
  const decided = decide(parseState(1, JSON.stringify(state)), {
    ...recorded.facts,
    ledger: parseLedger(JSON.stringify(ledger)),
  });
  expect(decided.state.phase).not.toBe(state.phase);
  for (const place of places(rewritten(decided.state), rewritten(decided.ledger)))
    expect(place.novelty).toEqual({ kept: true });

  const building = JSON.parse(text("building/state.json"));
  Object.assign(building.tasks[0], { novelty: 1 }).must_haves.novelty = 2;
  const { later, tasks } = rewritten(parseState(1, JSON.stringify(building)));
  expect([later.tasks.T1.novelty, tasks[0].must_haves.novelty]).toEqual([1, 2]);
});
