import type { ChangedFile } from "../change/change.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import type { Workspace } from "./run/workspace.ts";
import { blocker, type PartialResult } from "./verdict.ts";

/** A change that is being judged, and where its commands run. */
export interface Candidate {
  workspace: Workspace;
  base: string;
  head: string;
  files: ChangedFile[];
  /** Whether the plan lets existing tests change. */
  changesTests: boolean;
}

export async function runAll(workspace: Workspace, commit: string, commands: string[]): Promise<Outcome[]> {
  const outcomes = [];
  for (const command of commands) outcomes.push(await workspace.run(commit, command));
  return outcomes;
}

export function mustBeGreen(label: string, outcomes: Outcome[]): PartialResult {
  return {
    findings: outcomes.flatMap((outcome) => {
      const fault = faultOf(outcome);
      return fault ? [blocker(fault.rule, `${code(outcome.command)} ${fault.what}.`)] : [];
    }),
    commands: outcomes.map((outcome) => recordOf(label, outcome, faultOf(outcome) === null)),
  };
}

/** Why nothing can be verified at the head, or null. */
export async function setupBlocker({
  workspace,
  head,
}: Pick<Candidate, "workspace" | "head">): Promise<PartialResult | null> {
  const failed = await workspace.setupFailure(head);
  if (!failed) return null;
  const message = `Could not verify: the setup command ${code(failed.command)} ${faultOf(failed)?.what}.`;
  return { findings: [blocker("setup-failed", message)], commands: [recordOf("setup", failed, false)] };
}
