import { scannedExports } from "../languages/other/exports.ts";
import { sourceOf } from "../languages/table.ts";
import { textOf } from "../source/lines.ts";

export type Read = (path: string) => Buffer | null;

/** Every name that a file exports, with its line. `export *` is followed as far as `read` reaches. */
export function exportedNames(path: string, read: Read, seen = new Set<string>()): Map<string, number> {
  const bytes = seen.has(path) || path.startsWith("../") ? null : read(path);
  seen.add(path);
  if (!bytes) return new Map();
  const source = sourceOf(path, textOf(bytes));
  const { names, wildcards } = source?.language.exports(source) ?? scannedExports(path, textOf(bytes));
  for (const { files, line } of wildcards) {
    for (const name of files.flatMap((file) => [...exportedNames(file, read, seen).keys()])) {
      if (name !== "default" && !names.has(name)) names.set(name, line);
    }
  }
  return names;
}
