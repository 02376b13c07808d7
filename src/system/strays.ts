import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** Every process that a command starts inherits this variable, even one that leaves the process group. */
export const TRACKING_VARIABLE = "BRIEFWRIGHT_TRACKING_ID";

/** How to know the processes that commands left running. Only `groups` works outside Linux. */
export interface Marks {
  /** The start of their tracking id. */
  id: string;
  groups?: number[];
  /** Postgres, Redis and nginx overwrite their environment. They keep their limit on file locks, which Linux ignores. */
  lockLimit?: number;
  /** A private folder. A process in it with no environment and no terminal is such a server too. */
  folder?: string;
}

const GRACE_MS = 3000;
const POLL_MS = 20;

function processIds(): number[] {
  try {
    return readdirSync("/proc").map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

function isMarked(pid: number, { id, groups = [], lockLimit, folder }: Marks): boolean {
  const read = (name: string): string => readFileSync(`/proc/${pid}/${name}`, "latin1");
  try {
    const stat = read("stat");
    const [state, , group, , terminal] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (state === "Z") return false;
    const environment = read("environ");
    if (groups.includes(Number(group)) || environment.includes(`${TRACKING_VARIABLE}=${id}`)) return true;
    if (lockLimit !== undefined && new RegExp(`^Max file locks +${lockLimit} `, "m").test(read("limits"))) return true;
    if (folder === undefined || terminal !== "0" || environment.includes("PATH=")) return false;
    return readlinkSync(`/proc/${pid}/cwd`).startsWith(`${folder}/`);
  } catch {
    // It has ended, or belongs to another user.
    return false;
  }
}

function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** The marked processes that are running, as `kill` names them. */
export function findStrays(marks: Marks): number[] {
  const pids = processIds();
  if (pids.length > 0) return pids.filter((pid) => pid !== process.pid && isMarked(pid, marks));
  return (marks.groups ?? []).map((group) => -group).filter((group) => send(group, 0));
}

/** Ends the processes whose tracking id starts with `id`, at once. */
export function endStrays(id: string): void {
  for (const pid of findStrays({ id })) send(pid, "SIGKILL");
}

/** Lets the marked processes shut down, and waits until they have, so that their ports are free. */
export async function stopStrays(marks: Marks): Promise<void> {
  const start = Date.now();
  let left = findStrays(marks);
  for (const pid of left) send(pid, "SIGTERM");
  while (left.length > 0 && Date.now() - start < 2 * GRACE_MS) {
    await sleep(POLL_MS);
    left = findStrays(marks);
    if (Date.now() - start > GRACE_MS) for (const pid of left) send(pid, "SIGKILL");
  }
}
