import * as z from "zod";

const rehearsedSchema = z.object({
  /** `repository` is what a checkout itself needs, such as submodules. */
  kind: z.enum(["repository", "setup", "check"]),
  /** A check's name in the config. Otherwise what is being prepared. */
  name: z.string().max(200),
  command: z.string().max(4000),
  /**
   * `red`: it runs and finds faults that were there before. `checks-nothing`: it aborts, or runs no test.
   * `broken`: it cannot be used until a person mends the set-up. `not-run`: something before it is broken.
   */
  status: z.enum(["passed", "red", "checks-nothing", "broken", "not-run"]),
  seconds: z.number().nonnegative(),
  /** How many tests ran. Null when the command reported no tests. */
  tests: z.number().int().nonnegative().nullable(),
  /** One line on what happened. */
  outcome: z.string().max(1000),
  /** What a person should do. Null when it passed. */
  fix: z.string().max(1000).nullable(),
  /** The end of the output, with secrets removed. Empty when it passed. */
  output: z.string().max(4000),
});

/** Setup and every check, run on a commit that no agent has changed. */
export const rehearsalSchema = z.object({ commit: z.string().max(64), commands: z.array(rehearsedSchema).max(200) });

export type RehearsedCommand = z.infer<typeof rehearsedSchema>;
export type Rehearsal = z.infer<typeof rehearsalSchema>;

/** What every task would fail on, so that nothing may be paid for until it is mended. */
export function brokenIn({ commands }: Rehearsal): RehearsedCommand[] {
  return commands.filter(({ status }) => status === "broken");
}
