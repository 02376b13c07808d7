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
const plugins = [...bundling.plugins, ...(hasControls ? [planting("src")] : [])];
await build({ ...bundling, plugins, entryPoints: [`test/simulation/${name}.ts`], outfile, external: ["probot"] });

// For speed: the jobs' folders are in memory, graphql skips its checks for developers, and garbage is collected less often.
const env = { ...process.env, NODE_ENV: "production", ...(existsSync("/dev/shm") && { TMPDIR: "/dev/shm" }) };
const { status } = spawnSync(process.execPath, ["--max-semi-space-size=64", outfile, ...args], {
  env,
  stdio: "inherit",
});
process.exitCode = status ?? 1;
