// Lets `npm test`, `npm run demo` and `npm start` work in a fresh clone: installs if needed, then builds.
// Progress goes to standard error, so that `npm run --silent demo -- --json` prints JSON alone.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const options = { stdio: ["ignore", 2, 2] };
const isCheckout = existsSync("src");
const canBuild = existsSync("node_modules/esbuild");
const needsOnlyDist = ["prestart", "predemo"].includes(process.env.npm_lifecycle_event);
const isProductionInstall = !canBuild && needsOnlyDist && existsSync("dist");

if (isCheckout && !isProductionInstall) {
  if (!canBuild) execSync("npm ci --include=dev --ignore-scripts", options);
  execSync("node scripts/build.mjs", options);
}
