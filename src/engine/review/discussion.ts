import type { PullFacts, Remark } from "../facts.ts";
import { isByWriters } from "../senders.ts";
import { noteOnce, type Turn } from "../turn.ts";
import { commandsIn } from "./remarks.ts";

export function sentKey({ place, id }: Pick<Remark, "place" | "id">): string {
  return `sent ${place} ${id}`;
}

/**
 * What writers said in the conversation and in reviews, and no agent has been given yet. It starts no rework, but one
 * that is asked for takes it along: "Please add a changeset" may be followed by a bare `/brief fix`.
 */
export function takeDiscussion(turn: Turn, pull: PullFacts): Remark[] {
  return pull.remarks
    .filter((remark) => remark.place !== "line" && remark.body.trim() !== "" && isByWriters(turn, remark))
    .filter((remark) => commandsIn(turn.state, pull, remark).length === 0 && noteOnce(turn, sentKey(remark)));
}
