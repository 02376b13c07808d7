// Bundles a TypeScript program of this checkout and runs it: node scripts/run.mjs FILE [ARGUMENTS…]
import { spawnSync } from "node:child_process";
import { basename, dirname } from "node:path";
import { build } from "esbuild";
import { bundling } from "./bundling.mjs";

const [entry, ...args] = process.argv.slice(2);
// Two folders deep, like the CLI's bundle, so that it finds the package's root.
const outfile = `.cache/${basename(dirname(entry))}/${basename(entry, ".ts")}.mjs`;
await build({ ...bundling, entryPoints: [entry], outfile, external: ["probot"] });
process.exitCode = spawnSync(process.execPath, ["--expose-gc", outfile, ...args], { stdio: "inherit" }).status ?? 1;
