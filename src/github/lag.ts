import { setTimeout as sleep } from "node:timers/promises";

/** GitHub documents no bound on how far a read may lag a write. This is the most that we allow for. */
export const LONGEST_LAG_MS = 3000;
const WAITS_MS = [300, 900, 1900];
/** For a read on which paid work depends. */
export const LONG_WAITS_MS = [...WAITS_MS, 4000, 8000, 16_000];

/** Reads again while the answer lacks something that is known to have happened, and in the end believes it. */
export async function readPastLag<T>(
  read: () => Promise<T>,
  isCurrent: (found: T, waitedMs: number) => boolean,
  waitsMs = WAITS_MS,
): Promise<T> {
  let found = await read();
  let waitedMs = 0;
  for (const waitMs of waitsMs) {
    if (isCurrent(found, waitedMs)) break;
    await sleep(waitMs);
    waitedMs += waitMs;
    found = await read();
  }
  return found;
}
