import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The installed package. Both this file and the CLI's bundles lie two folders below it. */
export function packageRoot(): string {
  return fileURLToPath(new URL("../..", import.meta.url));
}

/** The text of each file of the built Action, by its name. */
export function builtAction(): Record<string, string> {
  const folder = join(packageRoot(), "dist", "action");
  if (!existsSync(join(folder, "action.yml")))
    throw new Error(`${folder} holds no built Action. Run "npm run build" in ${packageRoot()}, or install it again.`);
  const names = readdirSync(folder).sort();
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}
