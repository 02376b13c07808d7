import { setTimeout as sleep } from "node:timers/promises";

/** GitHub documents no bound on how far a read may lag a write. This is the most that we allow for. */
export const LONGEST_LAG_MS = 3000;
const WAITS_MS = [300, 900, 1900];

/** Reads again while the answer lacks something that is known to have happened, and in the end believes it. */
export async function readPastLag<T>(read: () => Promise<T>, isCurrent: (found: T) => boolean): Promise<T> {
  let found = await read();
  for (const waitMs of WAITS_MS) {
    if (isCurrent(found)) break;
    await sleep(waitMs);
    found = await read();
  }
  return found;
}
