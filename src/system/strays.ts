import { readdirSync, readFileSync } from "node:fs";

/** Every process that a command starts inherits this variable, even one that leaves the process group. */
export const TRACKING_VARIABLE = "BRIEFWRIGHT_TRACKING_ID";

function processIds(): number[] {
  try {
    return readdirSync("/proc").map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

/** Ends the processes whose tracking id starts with `id`. It needs Linux; elsewhere only the process group ends. */
export function endStrays(id: string): void {
  for (const pid of processIds()) {
    try {
      if (readFileSync(`/proc/${pid}/environ`).includes(`${TRACKING_VARIABLE}=${id}`)) process.kill(pid, "SIGKILL");
    } catch {
      // It has ended, or belongs to another user.
    }
  }
}
