// How a command ends.

/** Wrong usage or unreadable input: exit status 2, with a message and no stack trace. */
export class UsageError extends Error {}

/** 0 is good, 1 is judged bad. */
export type ExitStatus = 0 | 1;

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}
