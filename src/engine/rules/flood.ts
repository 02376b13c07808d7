import type { Comment } from "../facts.ts";
import { mayAnswer, mayWrite } from "../senders.ts";
import { sayOnce, type Turn } from "../turn.ts";

/** Each reply costs three of the 500 writes that GitHub allows in an hour, and anyone can ask for `/brief help`. */
const LIMITS = {
  writers: { most: 20, minutes: 1 },
  author: { most: 5, minutes: 10 },
  others: { most: 5, minutes: 10 },
};

/** Counts a command against its issue's limit, by when it was sent, and says so once when it is past it. */
export function isFlood(turn: Turn, { author, sentAt }: Comment): boolean {
  if (sentAt === undefined) return false;
  const group = mayWrite(turn, author) ? "writers" : mayAnswer(turn, author) ? "author" : "others";
  const { most, minutes } = LIMITS[group];
  const recent = turn.state.commandTimes[group].filter(
    (time) => Date.parse(sentAt) - Date.parse(time) < minutes * 60_000,
  );
  if (recent.length >= most) sayOnce(turn, `flood ${group} ${recent[0]}`, { kind: "flood", most, minutes });
  else turn.state.commandTimes[group] = [...recent, sentAt];
  return recent.length >= most;
}
