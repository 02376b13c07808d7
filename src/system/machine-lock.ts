import { createHash } from "node:crypto";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export type Release = () => void;

const POLL_MS = 100;
const heldHere = new Set<string>();

/** Linux frees an abstract socket's name when its process ends, however it ends. Elsewhere the lock is this process's. */
function claimSocket(name: string): Promise<Release | null> {
  if (process.platform !== "linux") return Promise.resolve(() => undefined);
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.on("error", ({ code }: NodeJS.ErrnoException) => resolve(code === "EADDRINUSE" ? null : () => undefined));
    server.listen(`\0briefwright-${name}`, () => resolve(() => void server.close()));
  });
}

/** Waits until nobody on this machine holds `key`. After `signal` it gives up, and holds nothing. */
export async function takeMachineLock(key: string, signal?: AbortSignal): Promise<Release> {
  const name = createHash("sha256").update(key).digest("hex");
  for (; !signal?.aborted; await sleep(POLL_MS)) {
    if (heldHere.has(name)) continue;
    heldHere.add(name);
    const release = await claimSocket(name);
    if (release)
      return () => {
        if (heldHere.delete(name)) release();
      };
    heldHere.delete(name);
  }
  return () => undefined;
}
