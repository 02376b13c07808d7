import { hasEnded, type Ledger } from "../engine/ledger.ts";
import { SWEEP_FILE } from "../engine/names.ts";
import type { Repository } from "./client.ts";
import { asRefusal } from "./errors.ts";

// Each tick of the sweep workflow is a billed job, so it is on only while there may be something to catch.

/** A feature that has stood still for this long waits for a person, whose act is an event. */
const QUIET_AFTER_MS = 3 * 24 * 3_600_000;

export function needsSweep({ features }: Ledger, changedAt: number): boolean {
  return !features.every(hasEnded) && Date.now() - changedAt < QUIET_AFTER_MS;
}

/**
 * False when GitHub refuses: there is no such workflow, or it is off already. No failure here may hold up a feature,
 * so none is thrown.
 */
export async function switchSweep({ octokit, names }: Repository, position: "on" | "off"): Promise<boolean> {
  const { enableWorkflow, disableWorkflow } = octokit.rest.actions;
  const request = position === "on" ? enableWorkflow : disableWorkflow;
  return request({ ...names, workflow_id: SWEEP_FILE }).then(
    () => true,
    (error: unknown) => asRefusal(error) === null,
  );
}

export async function keepSweepOn(repository: Repository): Promise<void> {
  const { octokit, names } = repository;
  const reply = await octokit.rest.actions.getWorkflow({ ...names, workflow_id: SWEEP_FILE }).catch(() => null);
  if (reply?.data.state !== "active") await switchSweep(repository, "on");
}
