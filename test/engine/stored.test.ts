import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseLedger, parseState, serialize } from "../../src/host/stored.ts";
import { projectRoot } from "../support/cli.ts";

// Written by the release that introduced each format. They are never edited.
const fixture = (name) => readFileSync(`${projectRoot}test/fixtures/state/format-1/${name}.json`, "utf8");

it.for(["interview", "publishing", "ready"])("a state of format 1 opens whole: %s", (name) => {
  expect(JSON.parse(serialize(parseState(1, fixture(name))))).toMatchObject(JSON.parse(fixture(name)));
});

it("a ledger of format 1 opens whole", () => {
  expect(parseLedger(fixture("ledger"))).toMatchObject(JSON.parse(fixture("ledger")));
});
