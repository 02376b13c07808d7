import { setTimeout as sleep } from "node:timers/promises";

const RETRY_DELAYS_MS = [2000, 15_000];

type Job = () => Promise<void>;

/**
 * Runs jobs in the background: one at a time for a key, and a few at a time for a group, so that one installation's
 * backlog delays no other. Jobs only wake the engine, so a waiting job stands in for any later one of the same name.
 */
export class WakeQueue {
  private readonly tails = new Map<string, Promise<void>>();
  private readonly waiting = new Set<string>();
  private readonly groups = new Map<string, { running: number; next: (() => void)[] }>();

  constructor(
    private readonly perGroup: number,
    private readonly onError: (error: unknown, key: string) => "retry" | "give up",
  ) {}

  add(group: string, key: string, name: string, job: Job): void {
    if (this.waiting.has(name)) return;
    this.waiting.add(name);
    const tail = (this.tails.get(key) ?? Promise.resolve()).then(async () => {
      await this.withRetries(key, () =>
        this.inGroup(group, () => {
          this.waiting.delete(name);
          return job();
        }),
      );
      if (this.tails.get(key) === tail) this.tails.delete(key);
    });
    this.tails.set(key, tail);
  }

  async idle(): Promise<boolean> {
    const wasBusy = this.tails.size > 0;
    while (this.tails.size > 0) await Promise.all(this.tails.values());
    return wasBusy;
  }

  private async withRetries(key: string, job: Job): Promise<void> {
    for (const delayMs of [...RETRY_DELAYS_MS, null]) {
      try {
        return await job();
      } catch (error) {
        if (this.onError(error, key) === "give up" || delayMs === null) return;
        await sleep(delayMs);
      }
    }
  }

  private async inGroup(name: string, job: Job): Promise<void> {
    const group = this.groups.get(name) ?? { running: 0, next: [] };
    this.groups.set(name, group);
    if (group.running < this.perGroup) group.running++;
    else await new Promise<void>((resolve) => group.next.push(resolve));
    try {
      await job();
    } finally {
      const next = group.next.shift();
      if (next) next();
      else if (--group.running === 0) this.groups.delete(name);
    }
  }
}
