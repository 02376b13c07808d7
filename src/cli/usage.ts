import { type ParseArgsConfig, parseArgs } from "node:util";

/** Wrong usage or unreadable input: exit status 2, with a message and no stack trace. */
export class UsageError extends Error {}

/** 0 is good, 1 is judged bad. */
export type ExitStatus = 0 | 1;

type Flags = NonNullable<ParseArgsConfig["options"]>;
type Parsed<F extends Flags> = ReturnType<
  typeof parseArgs<{ args: string[]; options: F & { json: { type: "boolean" } }; allowPositionals: true }>
>;

/** Parses a command's own flags, and `--json`, which every command takes. */
export function parseFlags<const F extends Flags>(args: string[], flags: F): Parsed<F> {
  try {
    return parseArgs({ args, options: { ...flags, json: { type: "boolean" } }, allowPositionals: true });
  } catch (error) {
    throw new UsageError(error instanceof Error ? error.message : String(error));
  }
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}
