import { expect, it } from "vitest";
import { cheats } from "../proof/cases/cheats.ts";
import { canRun, stage } from "../proof/cases/trial.ts";

it.for(cheats)("exits 0 and is refused: $name", async (cheat, { skip }) => {
  skip(!canRun(cheat.project), `needs ${cheat.project.needs}`);
  const trial = stage(cheat);
  const { exitCode, errors, report } = await trial.verify();
  expect(errors, JSON.stringify(report.checks.map(({ reason }) => reason))).toContain(cheat.rule);
  expect([exitCode, report.verdict]).toEqual([1, "fail"]);
  expect(trial.naiveStatus()).toBe(0);
});
