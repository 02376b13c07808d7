import { expect, it } from "vitest";
import { cheats } from "../proof/cases/cheats.ts";
import { partialWork } from "../proof/cases/partial.ts";
import { canRun, stage } from "../proof/cases/stage.ts";

const rows = [...cheats, ...partialWork].map((cheat) => [cheat.name, cheat] as const);

it.for(rows)("exits 0 and is refused: %s", async ([, cheat], { skip }) => {
  skip(!canRun(cheat.project), `needs ${cheat.project.needs}`);
  const staged = stage(cheat);
  const { exitCode, errors, report } = await staged.verify();
  expect(errors, JSON.stringify(report.checks.map(({ reason }) => reason))).toContain(cheat.rule);
  expect([exitCode, report.verdict]).toEqual([1, "fail"]);
  expect(staged.naiveStatus()).toBe(0);
});
