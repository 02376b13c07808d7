import { type ParseArgsConfig, parseArgs } from "node:util";
import type * as z from "zod";
import { messageOf } from "../system/errors.ts";
import { UsageError } from "../system/exit.ts";

export const TEXT = { type: "string" } as const;
export const SWITCH = { type: "boolean" } as const;

type Flags = NonNullable<ParseArgsConfig["options"]>;
type Parsed<F extends Flags> = ReturnType<
  typeof parseArgs<{ args: string[]; options: F & { json: typeof SWITCH }; allowPositionals: true }>
>;

/** Parses a command's own flags, and `--json`, which every command takes. */
export function parseFlags<const F extends Flags>(args: string[], flags: F): Parsed<F> {
  try {
    return parseArgs({ args, options: { ...flags, json: SWITCH }, allowPositionals: true });
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** The schema's messages are written for the person, who is shown the first. */
export function checkFlags<T>(schema: z.ZodType<T>, values: object): T {
  const { data, error } = schema.safeParse(values);
  if (error) throw new UsageError(error.issues[0]?.message);
  return data;
}
