import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";

const CACHE = /^\.(cache|tmp|vite[\w-]*)$/;

function entriesOf(folder: string): { name: string; isDirectory: () => boolean }[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Every file and folder below these folders, parents first. Of installed packages it lists only build tools' caches. */
export function listBelow(folders: string[], found: string[] = []): string[] {
  for (const folder of folders) {
    const holdsPackages = folder.endsWith("/node_modules") || existsSync(join(folder, "pyvenv.cfg"));
    for (const entry of entriesOf(folder)) {
      if (entry.name === ".git" || (holdsPackages && !CACHE.test(entry.name))) continue;
      found.push(join(folder, entry.name));
      if (entry.isDirectory()) listBelow([join(folder, entry.name)], found);
    }
  }
  return found;
}

export function removeAll(paths: string[]): void {
  for (const path of paths) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}
