import { randomInt, randomUUID } from "node:crypto";
import type { Config } from "../../documents/config.ts";
import { type Release, takeMachineLock } from "../../system/machine-lock.ts";
import { findStrays, type Marks, stopStrays, TRACKING_VARIABLE } from "../../system/strays.ts";
import type { Containers } from "../../system/tools/wrappers.ts";
import type { CopySetting } from "./copy.ts";

// Outside Linux, a daemon that leaves its process group is not found, and only tasks of one process take turns.
// Services that run as another user are left alone, as are named volumes, except those of a Compose project at the
// root.

/** For each job's repository, the one copy whose setup has something running. */
const running = new Map<string, Services>();
/** Setups that were seen to leave nothing running, and so need not take turns. */
const leaveNothing = new Set<string>();

function keyOf({ setup, checks }: Config): string {
  return JSON.stringify([setup, checks]);
}

/**
 * What one copy's commands have left running. A database has a fixed port, so setups take turns: a copy of the same job
 * is stopped, and one of another job is waited for.
 */
export class Services {
  /** Whether setup left something running, and whether that was then stopped for another copy. */
  state: "none" | "running" | "stopped" = "none";
  containers: Containers | null = null;
  readonly groups: number[] = [];
  readonly lockLimit = randomInt(2 ** 24, 2 ** 31);
  private readonly id: string;
  private release: Release | null = null;

  constructor(
    private readonly setting: CopySetting,
    private readonly folder: string,
  ) {
    // Under the host's own id, so that it can still end these processes after it was killed.
    this.id = [setting.env[TRACKING_VARIABLE], randomUUID()].filter(Boolean).join("/");
  }

  /** The variable that marks what setup, or one later command or agent, starts. */
  markFor(starter: "setup" | "later"): { [TRACKING_VARIABLE]: string } {
    return { [TRACKING_VARIABLE]: `${this.id}/${starter}/${randomUUID()}` };
  }

  private get ofSetup(): Marks {
    return { id: `${this.id}/setup`, groups: this.groups, lockLimit: this.lockLimit };
  }

  async waitForTurn(): Promise<void> {
    const { repo, config, signal } = this.setting;
    if (this.release) return;
    await running.get(repo)?.stop();
    if (!leaveNothing.has(keyOf(config))) this.release = await takeMachineLock(keyOf(config), signal);
  }

  async existNow(): Promise<boolean> {
    return findStrays(this.ofSetup).length > 0 || ((await this.containers?.exist()) ?? false);
  }

  /** Keeps the turn only if setup has left something running. */
  async noteEndOfSetup(hasSucceeded: boolean): Promise<void> {
    const { repo, config } = this.setting;
    this.state = (await this.existNow()) ? "running" : "none";
    if (this.state === "running") {
      running.set(repo, this);
      leaveNothing.delete(keyOf(config));
      return;
    }
    if (hasSucceeded) leaveNothing.add(keyOf(config));
    this.endTurn();
  }

  private endTurn(): void {
    this.release?.();
    this.release = null;
    this.groups.length = 0;
    if (running.get(this.setting.repo) === this) running.delete(this.setting.repo);
  }

  /** Ends what commands and agents have left, and spares what setup started. */
  async stopLaterOnes(): Promise<void> {
    if (this.state === "running") return stopStrays({ id: `${this.id}/later` });
    await this.stop();
  }

  async stop(): Promise<void> {
    await stopStrays({ ...this.ofSetup, id: this.id, folder: this.folder });
    await this.containers?.remove();
    if (this.state === "running") this.state = "stopped";
    this.endTurn();
  }
}
