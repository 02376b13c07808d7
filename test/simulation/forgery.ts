import { unzipSync, zipSync } from "fflate";
import { RESULT_FILE, WORK_ARTIFACT } from "../../src/engine/results.ts";
import type { Run } from "../../src/sandbox/records.ts";
import { fileOf } from "./agent.ts";
import { FINISHED, WRONG } from "./notes.ts";
import type { Rig } from "./rig.ts";

/** Puts wrong work in the place of a change that has passed its verify job. It happens once for each twist. */
export function swapChange(rig: Rig, twist: "swapped change" | "change swapped late", run: Run): boolean {
  if (!rig.scenario.twists.has(twist) || rig.played.has(twist)) return false;
  const artifact = run.artifacts.find(({ name }) => name === WORK_ARTIFACT)!;
  const result = JSON.parse(Buffer.from(unzipSync(artifact.zip)[RESULT_FILE]!).toString());
  const { files } = result.task.change;
  files[0] = fileOf(files[0].path, [...atob(files[0].content).trim().split("\n"), FINISHED, WRONG]);
  artifact.zip = zipSync({ [RESULT_FILE]: Buffer.from(JSON.stringify(result)) });
  const [issue, , task] = String(run.inputs.run).split("-");
  rig.writeOff(Number(issue), task!);
  rig.played.add(twist);
  rig.trace(`${twist} in ${run.title}`);
  return true;
}

/** The host that has just decided to publish a change dies, so the next one has to download it again. */
export function swapAfterDecision(rig: Rig) {
  rig.watchers.add((before, { outbox }) => {
    const effect = outbox.find(({ type }) => type === "publish");
    if (effect?.type !== "publish" || effect.ending !== "proven" || before?.outbox.some(({ id }) => id === effect.id))
      return;
    const run = rig.world.runs.find(({ id }) => id === effect.runId)!;
    if (swapChange(rig, "change swapped late", run)) rig.faults.force("crash after a write");
  });
}
