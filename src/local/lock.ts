import { existsSync, readFileSync } from "node:fs";
import type { Thread, ThreadStore } from "./thread.ts";

/** Tells a process from a later one with the same id, where the system says when it started. Null once it has ended. */
function birthOf(pid: number): string | null {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return null;
  }
  if (!existsSync("/proc/self/stat")) return "";
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const [condition, ...fields] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return condition === "Z" ? null : (fields[18] ?? "");
  } catch {
    return null;
  }
}

/** The id of the process that is working on the feature now. */
export function liveDriver({ driver }: Thread): number | null {
  return driver && birthOf(driver.pid) === driver.birth ? driver.pid : null;
}

/** False while another process has the feature. One that was killed has nothing. */
export function takeFeature(threads: ThreadStore): boolean {
  return threads.change((thread) => {
    if (liveDriver(thread) !== null) return false;
    thread.driver = { pid: process.pid, birth: birthOf(process.pid) ?? "" };
    return true;
  });
}

export function releaseFeature(threads: ThreadStore): void {
  threads.change((thread) => {
    thread.driver = null;
  });
}
