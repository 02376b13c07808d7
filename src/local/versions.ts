import { randomUUID } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";

const KEPT_VERSIONS = 30;

export function numbersIn(folder: string): number[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .filter((name) => /^\d{1,15}$/.test(name))
    .map(Number)
    .sort((first, second) => first - second);
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name),
  );
}

function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to);
  }
}

/**
 * Files that change together, by compare-and-swap. Each version is a numbered folder that is renamed into place, which
 * fails when that number is taken. There is no lock, so a killed writer leaves nothing in the way.
 */
export class Versions {
  constructor(readonly folder: string) {}

  /** 0 before the first write. */
  latest(): number {
    return numbersIn(this.folder).at(-1) ?? 0;
  }

  pathOf(version: number, path = ""): string {
    return join(this.folder, String(version), path);
  }

  read(version: number, path: string): string | null {
    const file = this.pathOf(version, path);
    return existsSync(file) ? readFileSync(file, "utf8") : null;
  }

  /** False when anything was written since `version`. Files that are not named stay as they are. */
  write(version: number, files: Record<string, string>): boolean {
    const draft = join(this.folder, `draft-${randomUUID()}`);
    const placeFor = (path: string): string => {
      mkdirSync(dirname(join(draft, path)), { recursive: true });
      return join(draft, path);
    };
    try {
      for (const [path, text] of Object.entries(files)) writeFileSync(placeFor(path), text, { flush: true });
      for (const file of version === 0 ? [] : filesIn(this.pathOf(version))) {
        const path = relative(this.pathOf(version), file);
        if (!(path in files)) linkOrCopy(file, placeFor(path));
      }
      // The next number is free again once it has been pruned, so the rename alone would let a very late writer in.
      if (this.latest() !== version) return false;
      renameSync(draft, this.pathOf(version + 1));
    } catch (error) {
      if (this.latest() === version) throw error;
      return false;
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
    if (version >= KEPT_VERSIONS) rmSync(this.pathOf(version + 1 - KEPT_VERSIONS), { recursive: true, force: true });
    return true;
  }
}
