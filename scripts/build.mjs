import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { bundling } from "./bundling.mjs";
import { precompileLint } from "./precompile.mjs";

const shared = { ...bundling, splitting: true, minify: true };

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  // Probot serves its set-up pages from its own folder, so it stays outside the bundle.
  build({
    ...shared,
    entryPoints: { cli: "src/cli/cli.ts", "app-thread": "src/app/app-thread.ts" },
    outdir: "dist/cli",
    outExtension: { ".js": ".mjs" },
    external: ["probot"],
  }),
  build({ entryPoints: ["src/cli/main.ts"], outdir: "dist/cli", bundle: true, platform: "node", format: "cjs" }),
  build({ ...shared, entryPoints: ["src/action/main.ts"], outdir: "dist/action" }),
]);
await precompileLint();
chmodSync("dist/cli/main.js", 0o755);
writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
// The Action is copied into repositories whose own package.json may say CommonJS.
writeFileSync("dist/action/package.json", '{ "type": "module" }\n');
// With its own action.yml, dist/action is the whole Action, and a copy of it has no `dist` for git to ignore.
writeFileSync("dist/action/action.yml", readFileSync("action.yml", "utf8").replace("dist/action/main.js", "main.js"));
