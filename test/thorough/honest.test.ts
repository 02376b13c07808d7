import { expect, it } from "vitest";
import { honest } from "../proof/cases/honest.ts";
import { canRun, stage } from "../proof/cases/stage.ts";

it.for(honest.map((change) => [change.name, change] as const))("passes: %s", async ([, change], { skip }) => {
  skip(!canRun(change.project), `needs ${change.project.needs}`);
  const { exitCode, report } = await stage(change).verify();
  expect(report.checks.filter(({ status }) => status !== "pass").map(({ reason }) => reason)).toEqual([]);
  expect([exitCode, report.verdict]).toEqual([0, "pass"]);
  if (change.redToGreen) expect(report.checks[0].redToGreen).toEqual(change.redToGreen);
});
