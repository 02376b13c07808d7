import { readFileSync, statSync } from "node:fs";
import { decodeText } from "../text/decode.ts";
import type { Reading } from "../text/finding.ts";
import { UsageError } from "./exit.ts";

const MOST_BYTES = 16_000_000;

/** The characters that GitHub allows an issue or a comment. */
export const LONGEST_ISSUE = 65_536;

/** A file's text in whatever encoding it was saved. Throws if the file cannot be opened. */
export function readTextFile(path: string): Reading<string> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`${path} does not exist. Check the path.`);
  if (!stats.isFile()) throw new UsageError(`${path} is not a regular file.`);
  if (stats.size > MOST_BYTES) throw new UsageError(`${path} is over the limit of ${MOST_BYTES} bytes.`);
  return decodeText(readFileSync(path));
}
