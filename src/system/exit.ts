// How a command ends.
import { fstatSync, writeSync } from "node:fs";

/** Wrong usage or unreadable input: exit status 2, with a message and no stack trace. */
export class UsageError extends Error {}

/** 0 is good, 1 is judged bad. */
export type ExitStatus = 0 | 1;

/** A reader such as `head` may close the pipe early. */
export function exitWhenUnread(): void {
  process.stdout.on("error", () => process.exit());
}

/** How many bytes a file or a pipe took at once. A terminal may need them recoded, and is left to Node. */
function writeDirectly(bytes: Buffer): number {
  try {
    return fstatSync(1).isCharacterDevice() ? 0 : writeSync(1, bytes);
  } catch {
    return 0;
  }
}

/** Prints the whole of a command's output. Where it can, it does without `process.stdout`, which is slow to set up. */
export function printResult(text: string): void {
  const bytes = Buffer.from(text);
  const rest = bytes.subarray(writeDirectly(bytes));
  if (rest.length === 0) return;
  exitWhenUnread();
  process.stdout.write(rest);
}

export function printJson(value: unknown): void {
  printResult(`${JSON.stringify(value)}\n`);
}
