import { floodMessage } from "../../views/replies.ts";
import type { Comment } from "../facts.ts";
import { mayWrite } from "../senders.ts";
import { sayOnce, type Turn } from "../turn.ts";

/** Each reply costs three of the 500 writes that GitHub allows in an hour, and anyone can ask for `/brief help`. */
export const COMMAND_LIMITS = { writers: { most: 20, minutes: 1 }, others: { most: 5, minutes: 10 } };

/** Counts a command against its issue's limit, by when it was sent, and says so once when it is past it. */
export function isFlood(turn: Turn, { author, sentAt = turn.facts.now }: Comment): boolean {
  const group = mayWrite(turn, author) ? "writers" : "others";
  const { most, minutes } = COMMAND_LIMITS[group];
  const recent = turn.state.commandTimes[group].filter(
    (time) => Date.parse(sentAt) - Date.parse(time) < minutes * 60_000,
  );
  if (recent.length >= most) sayOnce(turn, `flood ${group} ${recent[0]}`, floodMessage(most, minutes));
  else turn.state.commandTimes[group] = [...recent, sentAt];
  return recent.length >= most;
}
