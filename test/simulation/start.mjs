// Bundles the simulation and runs it. With `--controls` as its first argument, the bundle holds the planted faults.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { build } from "esbuild";
import { bundling } from "../../scripts/bundling.mjs";
import { planting } from "./plant.mjs";

const args = process.argv.slice(2);
const hasControls = args[0] === "--controls";
const name = hasControls ? "try-controls" : "main";
const outfile = `.cache/simulation/${name}.mjs`;
// Octokit's own parser guards against numbers beyond 2^53. The sandbox sends none, and the guard is slow.
const plainJson = {
  name: "plain-json",
  setup: ({ onLoad }) =>
    onLoad({ filter: /[\\/]json-with-bigint[\\/]/ }, () => ({
      contents: "export const JSONParse = JSON.parse, JSONStringify = JSON.stringify;",
    })),
};
const plugins = [...bundling.plugins, plainJson, ...(hasControls ? [planting("src")] : [])];
await build({ ...bundling, plugins, entryPoints: [`test/simulation/${name}.ts`], outfile, external: ["probot"] });

// For speed: the jobs' folders are in memory, graphql skips its checks for developers, and garbage is collected less often.
const env = { ...process.env, NODE_ENV: "production", ...(existsSync("/dev/shm") && { TMPDIR: "/dev/shm" }) };
const { status } = spawnSync(process.execPath, ["--max-semi-space-size=64", outfile, ...args], {
  env,
  stdio: "inherit",
});
process.exitCode = status ?? 1;
