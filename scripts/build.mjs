import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { bundling } from "./bundling.mjs";

const shared = { ...bundling, splitting: true, minify: true };

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  // Probot serves its set-up pages from its own folder, so it stays outside the bundle.
  build({
    ...shared,
    entryPoints: { main: "src/cli/main.ts", "app-thread": "src/app/app-thread.ts" },
    outdir: "dist/cli",
    external: ["probot"],
  }),
  build({ ...shared, entryPoints: ["src/action/main.ts"], outdir: "dist/action" }),
]);
chmodSync("dist/cli/main.js", 0o755);
// The Action is copied into repositories whose own package.json may say CommonJS.
writeFileSync("dist/action/package.json", '{ "type": "module" }\n');
// With its own action.yml, dist/action is the whole Action, and a copy of it has no `dist` for git to ignore.
writeFileSync("dist/action/action.yml", readFileSync("action.yml", "utf8").replace("dist/action/main.js", "main.js"));
