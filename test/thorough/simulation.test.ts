import { expect, it } from "vitest";
import { runProcess } from "../../src/system/process.ts";
import { CONTROLS } from "../simulation/controls.mjs";
import { RATES } from "../simulation/faults.ts";
import { offlineEnvironment, projectRoot } from "../support/cli.ts";

const timeout = 1_500_000;

// It replaces the clock and `fetch`, so it gets a process of its own.
const simulate = (...flags) =>
  runProcess(process.execPath, ["test/simulation/start.mjs", ...flags], {
    cwd: projectRoot,
    env: offlineEnvironment,
    timeoutMs: timeout,
  });

it("whole features come through seeded faults", { timeout }, async () => {
  const { output, exitCode } = await simulate("--seeds", "60");
  expect(output).toContain("60 passed, 0 failed");
  for (const name of [...Object.keys(RATES), "daily budget", "stacked task", "conflict with the base", "review"])
    expect(output).toContain(` × ${name}`);
  expect(exitCode).toBe(0);
});

it("a seed replays exactly", { timeout }, async () => {
  const [first, second] = [await simulate("--seed", "2"), await simulate("--seed", "2")];
  expect(first.output).toMatch(/ done .*1 passed/s);
  expect(second.output).toBe(first.output);
});

it("each planted fault is caught by its own invariant", { timeout }, async () => {
  const { output, exitCode } = await simulate("--controls");
  const lines = output.split("\n");
  for (const { name, caughtBy } of CONTROLS)
    expect(lines.find((line) => line.startsWith(`Caught "${name}"`)) ?? output).toMatch(
      new RegExp(`^Caught.*: .*${caughtBy}`),
    );
  expect(exitCode).toBe(0);
});
