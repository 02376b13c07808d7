import { readFileSync } from "node:fs";
import { join } from "node:path";
import { preparesMachine } from "../../setup/ci/actions.ts";
import { purposeOf } from "../../setup/commands/purpose.ts";
import type { StepRecord, StepResult } from "../records.ts";
import { child, pairsOf } from "./expressions.ts";
import type { Job } from "./workflow.ts";

function textAt(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

/** The sandbox's jobs run on its user's own machine, which is not discarded afterwards, and so is left as it is. */
export function standIn(uses: string, run: string, workspace: string): StepResult | undefined {
  const isForMachine = uses
    ? preparesMachine(uses)
    : purposeOf(run, ".", { paths: [], read: (path) => textAt(join(workspace, path)) }).acts.some(
        ({ role }) => role === "machine",
      );
  const what = uses || "this step, since it would change the machine";
  return isForMachine
    ? { ok: true, log: `The sandbox did not run ${what}. Commands use the machine's own toolchain.` }
    : undefined;
}

/** The step with which a job that has containers starts. */
export function containerNotice({ token }: Job): StepRecord[] {
  const names = [
    ...(child(token, "container") ? ["the job's container"] : []),
    ...pairsOf(child(token, "services")).map(([name]) => name),
  ];
  if (names.length === 0) return [];
  const log = `The sandbox starts no containers, so it did not start ${names.join(", ")}. Start what commands need yourself, on the same ports.`;
  return [{ name: "Initialize containers", conclusion: "skipped", log, summary: "" }];
}
