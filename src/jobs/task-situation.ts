import { section } from "../documents/task-prompt.ts";
import type { WorkTree } from "./work-tree.ts";

/** Where a task stands when one more process is about to start on it. */
export interface Situation extends Pick<WorkTree, "conflicts" | "setupFailure"> {
  segment: number;
  segments: number;
  /** The last agent's summary, or null when the tree holds no earlier work. */
  earlierWork: string | null;
  tried: string[];
  deadEnds: string[];
  failure: string | null;
}

const MOST_ATTEMPTS_SHOWN = 5;

/** How many fresh processes share a task, by its `size`. */
export function segmentsFor(size = 0): number {
  return size < 20 ? 1 : size <= 35 ? 2 : size <= 50 ? 3 : 4;
}

export function describeSituation(situation: Situation): string[] {
  const { segment, segments, earlierWork } = situation;
  const share =
    segment < segments ? "Do about that share of it, in order, and leave the rest." : "Finish everything that is left.";
  return [
    section(
      "Your segment",
      segments > 1 ? `Fresh agents share this task, and you have segment ${segment} of ${segments}. ${share}` : "",
    ),
    section(
      "Earlier work",
      earlierWork === null
        ? ""
        : `The tree holds earlier work on this task, perhaps by people too. Build on it. ${earlierWork}`,
    ),
    section("Resolve the conflict markers in these files, keeping what both sides meant", situation.conflicts),
    section("Attempts so far", situation.tried.slice(-MOST_ATTEMPTS_SHOWN)),
    section("Dead ends so far", situation.deadEnds),
    section("Setup failed", situation.setupFailure),
    section("The last attempt failed", situation.failure),
  ];
}
