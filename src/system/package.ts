import { fileURLToPath } from "node:url";

/** The installed package. Both this file and the CLI's bundles lie two folders below it. */
export function packageRoot(): string {
  return fileURLToPath(new URL("../..", import.meta.url));
}
