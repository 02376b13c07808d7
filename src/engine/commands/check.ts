import { liveRuns, startRun } from "../runs.ts";
import type { Handler } from "./handler.ts";

/** It costs nothing, so it starts in any phase, also while the feature is held. */
export const check: Handler = (turn) => {
  if (liveRuns(turn, "rehearsal").length === 0) startRun(turn, { kind: "rehearsal", base: turn.facts.base.head });
  return null;
};
