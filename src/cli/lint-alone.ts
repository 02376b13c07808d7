import * as z from "zod";
import { dispatch } from "./dispatch.ts";
import { lint } from "./lint-row.ts";

// Each schema is used a few times, which does not repay compiling it.
z.config({ jitless: true });

/** `briefwright lint` with nothing else in its bundle. */
export function run(args: string[]): Promise<void> {
  return dispatch({ lint }, args);
}
