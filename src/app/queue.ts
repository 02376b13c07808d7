import { setTimeout as sleep } from "node:timers/promises";

const RETRY_DELAYS_MS = [2000, 15_000];

type Work = () => Promise<void>;

export interface QueueKeys {
  /** A few of one group are under way at a time, so that one installation's backlog delays no other. */
  group: string;
  /** Only one with this key is under way at a time. */
  key: string;
  /** Work only wakes the engine, so what is waiting stands in for anything later of the same name. */
  name: string;
}

export class WakeQueue {
  private readonly lastByKey = new Map<string, Promise<void>>();
  private readonly waitingByName = new Map<string, Promise<void>>();
  private readonly groups = new Map<string, { running: number; next: (() => void)[] }>();

  constructor(
    private readonly perGroup: number,
    private readonly onError: (error: unknown, key: string) => "retry" | "give up",
  ) {}

  /** Resolves when the work, or what stands in for it, is done or given up. It never rejects. */
  add({ group, key, name }: QueueKeys, work: Work): Promise<void> {
    const waiting = this.waitingByName.get(name);
    if (waiting) return waiting;
    const start = (): Promise<void> => {
      this.waitingByName.delete(name);
      return work();
    };
    const earlier = this.lastByKey.get(key) ?? Promise.resolve();
    const done = earlier.then(async () => {
      await this.withRetries(key, () => this.inGroup(group, start));
      if (this.lastByKey.get(key) === done) this.lastByKey.delete(key);
    });
    this.waitingByName.set(name, done);
    this.lastByKey.set(key, done);
    return done;
  }

  async idle(): Promise<boolean> {
    const wasBusy = this.lastByKey.size > 0;
    while (this.lastByKey.size > 0) await Promise.all(this.lastByKey.values());
    return wasBusy;
  }

  private async withRetries(key: string, work: Work): Promise<void> {
    for (const delayMs of [...RETRY_DELAYS_MS, null]) {
      try {
        return await work();
      } catch (error) {
        if (this.onError(error, key) === "give up" || delayMs === null) return;
        await sleep(delayMs);
      }
    }
  }

  private async inGroup(name: string, work: Work): Promise<void> {
    const group = this.groups.get(name) ?? { running: 0, next: [] };
    this.groups.set(name, group);
    if (group.running < this.perGroup) group.running++;
    else await new Promise<void>((resolve) => group.next.push(resolve));
    try {
      await work();
    } finally {
      const next = group.next.shift();
      if (next) next();
      else if (--group.running === 0) this.groups.delete(name);
    }
  }
}
