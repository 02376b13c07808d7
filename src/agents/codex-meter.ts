import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { onJsonLines } from "./json.ts";
import { estimateCost } from "./prices.ts";
import { codexUsage } from "./usage.ts";

const POLL_MS = 200;

const tokenCount = z.object({
  payload: z.object({ type: z.literal("token_count"), info: z.object({ total_token_usage: codexUsage }) }),
});

interface Log {
  offset: number;
  costUsd: number;
  feed: (chunk: string) => void;
}

/** Codex prints its usage only at the very end, but writes a running total to its logs after each reply. */
export class CodexMeter {
  private readonly logs = new Map<string, Log>();

  constructor(
    private readonly home: string,
    private readonly model: string,
  ) {}

  /** Reports the cost so far until `running` settles, and returns the last figure. */
  async follow(running: Promise<unknown>, onCost: (costUsd: number) => void): Promise<number> {
    const ended = Promise.allSettled([running]).then(() => true);
    while (!(await Promise.race([ended, sleep(POLL_MS, false)]))) onCost(await this.read());
    return this.read();
  }

  private async read(): Promise<number> {
    const directory = join(this.home, "sessions");
    const names = await readdir(directory, { recursive: true }).catch(() => []);
    for (const name of names.filter((entry) => entry.endsWith(".jsonl"))) {
      // A log that has gone keeps its last total, and must not end the watch over a running agent.
      await this.readNewLines(join(directory, name)).catch(() => undefined);
    }
    return [...this.logs.values()].reduce((sum, log) => sum + log.costUsd, 0);
  }

  private async readNewLines(path: string): Promise<void> {
    const log: Log = this.logs.get(path) ?? {
      offset: 0,
      costUsd: 0,
      feed: onJsonLines((line) => {
        const usage = tokenCount.safeParse(line).data?.payload.info.total_token_usage;
        if (usage) log.costUsd = Math.max(log.costUsd, estimateCost(this.model, usage));
      }),
    };
    this.logs.set(path, log);
    // In Latin-1 a character is a byte, and only the numbers matter here.
    for await (const chunk of createReadStream(path, { start: log.offset, encoding: "latin1" })) {
      log.offset += chunk.length;
      log.feed(chunk);
    }
  }
}
