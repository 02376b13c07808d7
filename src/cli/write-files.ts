import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { UsageError } from "../system/exit.ts";

/** Writes all the files or none. One that holds other text is replaced only when that is asked for. */
export function writeFiles(files: { path: string; text: string }[], mayReplace: boolean): void {
  const taken = files.find(({ path, text }) => existsSync(path) && readFileSync(path, "utf8") !== text);
  if (taken && !mayReplace)
    throw new UsageError(
      `${taken.path} exists and holds something else. Name another folder, or add --force to replace it.`,
    );
  for (const { path, text } of files) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
