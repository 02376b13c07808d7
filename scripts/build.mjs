import { chmodSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildAction } from "./build-action.mjs";
import { bundling } from "./bundling.mjs";

const shared = { ...bundling, splitting: true, minify: true };

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  // Everything is bundled, so the package has no dependencies. The app function is handed its host's own Probot.
  build({
    ...shared,
    entryPoints: {
      main: "src/cli/main.ts",
      "app-thread": "src/app/app-thread.ts",
      "probot-app": "src/app/probot-app.ts",
    },
    outdir: "dist/cli",
  }),
  buildAction(shared),
]);
chmodSync("dist/cli/main.js", 0o755);
