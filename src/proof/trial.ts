import type { ChangedFile } from "./change.ts";
import type { Bench } from "./run/bench.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { blocker, type Showing } from "./verdict.ts";

/** A change on the bench. */
export interface Trial {
  bench: Bench;
  base: string;
  head: string;
  files: ChangedFile[];
  /** Whether the plan lets existing tests change. */
  changesTests: boolean;
}

export async function runAll(bench: Bench, commit: string, commands: string[]): Promise<Outcome[]> {
  const outcomes = [];
  for (const command of commands) outcomes.push(await bench.run(commit, command));
  return outcomes;
}

export function mustBeGreen(label: string, outcomes: Outcome[]): Showing {
  return {
    findings: outcomes.flatMap((outcome) => {
      const fault = faultOf(outcome);
      return fault ? [blocker(fault.rule, `${code(outcome.command)} ${fault.what}.`)] : [];
    }),
    commands: outcomes.map((outcome) => recordOf(label, outcome, faultOf(outcome) === null)),
  };
}

/** Why nothing can be verified at the head, or null. */
export async function setupBlocker({ bench, head }: Pick<Trial, "bench" | "head">): Promise<Showing | null> {
  const failed = await bench.setupFailure(head);
  if (!failed) return null;
  const message = `Could not verify: the setup command ${code(failed.command)} ${faultOf(failed)?.what}.`;
  return { findings: [blocker("setup-failed", message)], commands: [recordOf("setup", failed, false)] };
}
