import { rmSync } from "node:fs";
import { buildAction } from "./build-action.mjs";
import { buildCli } from "./build-cli.mjs";
import { bundling } from "./bundling.mjs";

const shared = { ...bundling, splitting: true, minify: true };

rmSync("dist", { recursive: true, force: true });
await Promise.all([buildCli(shared), buildAction(shared)]);
