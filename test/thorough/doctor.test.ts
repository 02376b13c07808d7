import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { project } from "../setup/support.ts";
import { trafficProblems } from "../support/openapi.ts";
import { startSandbox } from "../support/sandbox.ts";

it("doctor passes what init made, by reading alone, and never starts the agent", async () => {
  const { run, dir, bin, commit, git } = project();
  await run(["init"]);
  commit({});
  writeFileSync(join(bin, "claude"), `#!/bin/sh\n: > ${bin}/started\n`, { mode: 0o755 });
  const sandbox = await startSandbox({
    source: dir,
    secrets: { ANTHROPIC_API_KEY: "made-up" },
    vars: { A: "b" },
    settings: { requireSignedCommits: true },
  });
  onTestFinished(sandbox.close);
  git("remote", "add", "origin", `${sandbox.url}/${sandbox.repo}.git`);
  const env = { GITHUB_API_URL: sandbox.apiUrl, GH_TOKEN: sandbox.addUser("owner", "admin") };
  const { json, exitCode } = await run(["doctor", "--json"], { env });
  expect(json().checks.map(({ status }) => status)).toEqual(Array(15).fill("pass"));
  expect([exitCode, existsSync(join(bin, "started"))]).toEqual([0, false]);
  expect(trafficProblems(sandbox)).toEqual([]);
  expect(sandbox.requests.filter(({ method }) => method !== "GET").map(({ path }) => path)).toEqual([
    "/graphql",
    "/graphql",
  ]);

  const elsewhere = await run(["doctor", "--repo", "sandbox/other"], { env });
  expect(elsewhere.stdout).toMatch(/FAIL +repository +sandbox\/other was not shown/);
});
