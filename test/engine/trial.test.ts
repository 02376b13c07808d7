import { expect, it } from "vitest";
import { decide } from "../../src/engine/decide.ts";
import { NOT_TRIED } from "../../src/engine/trial.ts";
import { readCase } from "../support/decision-cases.ts";

/** A plan that no planner has tried, just after its trial was dispatched. */
function onTrial() {
  const { state, facts } = readCase("new-plan-is-proposed");
  const later = { ...facts, outcomes: [], runs: new Map() };
  return { facts: later, state: decide({ ...state, tried: null }, facts).state };
}

function after(work) {
  const { state, facts } = onTrial();
  facts.runs.set(state.runs[0]!.key, { id: 9, cancelled: false, work, verify: null, verifyJobSucceeded: false });
  return decide(state, facts).state;
}

it("holds an untried plan back, in a run that reserves no money", () => {
  expect(onTrial().state).toMatchObject({
    phase: "planning",
    proposal: null,
    runs: [{ kind: "trial", reservedUsd: 0 }],
  });
});

it("shows a plan that passed, and gives one that did not to the planner", () => {
  expect(after({ trial: { faults: [], remarks: [] } })).toMatchObject({ phase: "approval", runs: [], concerns: [] });
  expect(after({ trial: { faults: ["T1 cannot fail"], remarks: [] } })).toMatchObject({
    proposal: null,
    imported: ["T1", "T2"],
    runs: [{ kind: "plan" }],
  });
});

it("shows a plan as untried when an older Action cannot run its trial, or forgets it", () => {
  const { state, facts } = onTrial();
  const untried = { phase: "approval", concerns: [NOT_TRIED] };
  expect(after(null)).toMatchObject(untried);
  expect(decide({ ...state, trialDue: null, runs: [] }, facts).state).toMatchObject(untried);
});
