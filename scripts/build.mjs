import { chmodSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildAction } from "./build-action.mjs";
import { bundling } from "./bundling.mjs";

const shared = { ...bundling, splitting: true, minify: true };

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  // Probot serves its set-up pages from its own folder, so it stays outside the bundle.
  build({
    ...shared,
    entryPoints: {
      main: "src/cli/main.ts",
      "app-thread": "src/app/app-thread.ts",
      "probot-app": "src/app/probot-app.ts",
    },
    outdir: "dist/cli",
    external: ["probot"],
  }),
  buildAction(shared),
]);
chmodSync("dist/cli/main.js", 0o755);
