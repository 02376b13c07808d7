import { existsSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "./cli.ts";

/** Reference data that is kept beside the project, not in it. Tests that read it are skipped when it is absent. */
export const sharedDir = join(projectRoot, "..", "shared");
export const hasShared = existsSync(join(sharedDir, "example"));
