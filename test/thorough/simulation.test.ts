import { expect, it } from "vitest";
import { runProcess } from "../../src/system/process.ts";
import { offlineEnvironment, projectRoot } from "../support/cli.ts";

// It replaces the clock and `fetch`, so it gets a process of its own.
const simulate = (...flags) =>
  runProcess(process.execPath, ["scripts/run.mjs", "test/simulation/main.ts", ...flags], {
    cwd: projectRoot,
    env: offlineEnvironment,
    timeoutMs: 1_500_000,
  });

it("whole features come through seeded faults", { timeout: 1_500_000 }, async () => {
  const { output, exitCode } = await simulate("--seeds", "30");
  expect(output).toContain("30 passed, 0 failed");
  expect(output.match(/ × /g)).toHaveLength(17);
  expect(exitCode).toBe(0);
});

it("the simulation fails when the compare-and-swap is broken", { timeout: 1_500_000 }, async () => {
  const { output, exitCode } = await simulate("--seeds", "6", "--break-swap");
  expect(output).toMatch(/FAILED npm run simulate -- --seed \d/);
  expect(exitCode).toBe(1);
});
