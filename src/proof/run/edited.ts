import { readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { inWorkingForm } from "../../system/checkout/checkout.ts";
import { isAttributesFile } from "../../system/checkout/filters.ts";
import type { Copy } from "../copy/copy.ts";

async function replace(file: string, bytes: string | Buffer): Promise<void> {
  await writeFile(file, bytes);
  // Python reuses compiled code while its source keeps its size and the second of its last change.
  if (file.endsWith(".py")) await rm(join(dirname(file), "__pycache__"), { recursive: true, force: true });
}

/** Replaces some files' text while `use` runs. */
export async function withEdits<T>(
  { dir, checkout }: Copy,
  edits: Map<string, string>,
  use: () => Promise<T>,
): Promise<T> {
  const hasAttributes = checkout.paths.some(isAttributesFile);
  const originals = new Map<string, Buffer>();
  try {
    for (const [path, text] of edits) {
      originals.set(path, await readFile(join(dir, path)));
      await replace(join(dir, path), hasAttributes ? await inWorkingForm(dir, path, text) : text);
    }
    return await use();
  } finally {
    for (const [path, bytes] of originals) await replace(join(dir, path), bytes);
  }
}
