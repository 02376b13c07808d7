import { lstatSync } from "node:fs";
import { join } from "node:path";
import { gitPaths } from "./git.ts";

/** For each file that git does not ignore, something that changes whenever the file does. */
async function stampsOf(tree: string): Promise<Map<string, string>> {
  const paths = await gitPaths(tree, "ls-files", ["--cached", "--others", "--exclude-standard"]);
  const stamps = new Map<string, string>();
  for (const path of paths) {
    try {
      const { mtimeMs, size, mode } = lstatSync(join(tree, path));
      stamps.set(path, `${mtimeMs} ${size} ${mode}`);
    } catch {
      // It has been deleted.
    }
  }
  return stamps;
}

/** Returns a function that lists the files written, added or deleted since. It lists none if git cannot read the tree. */
export async function watchFiles(tree: string): Promise<() => Promise<string[]>> {
  const before = await stampsOf(tree).catch(() => null);
  return async () => {
    const after = await stampsOf(tree).catch(() => null);
    if (!before || !after) return [];
    const paths = new Set([...before.keys(), ...after.keys()]);
    return [...paths].filter((path) => before.get(path) !== after.get(path)).sort();
  };
}
