import * as z from "zod";
import { estimateCost, type Tokens } from "../prices.ts";
import { acpUsage } from "../usage.ts";

/** The protocol leaves open what an agent's token counts cover, so they are priced only where that was measured. */
export interface TokenPricing {
  model: string;
  covers: "prompt" | "session";
}

const usageUpdate = z.object({
  sessionUpdate: z.literal("usage_update"),
  used: z.number().nonnegative().catch(0),
  cost: z
    .object({ amount: z.number().nonnegative(), currency: z.literal("USD") })
    .optional()
    .catch(undefined),
});
const toolCall = z.object({ sessionUpdate: z.literal("tool_call") });
const promptReply = z.object({ usage: acpUsage });

const NO_TOKENS: Tokens = { input: 0, cacheRead: 0, cacheWrite: 0, output: 0 };

/** What a session has cost, from whatever its agent reports. */
export class AcpMeter {
  private reportedUsd = 0;
  /** What the replies since the last report cost at the least. */
  private unreportedUsd = 0;
  private contextTokens = 0;
  /** Whether the model may have been paid since the last report. */
  private isBehind = false;

  constructor(private readonly pricing: TokenPricing | undefined) {}

  get leastUsd(): number {
    return this.reportedUsd + this.unreportedUsd;
  }

  /** Null unless the agent has reported all of it. A model that answered was not free. */
  get costUsd(): number | null {
    return this.reportedUsd > 0 && !this.isBehind ? this.reportedUsd : null;
  }

  startPrompt(): void {
    this.isBehind = true;
  }

  addUpdate(update: unknown): void {
    this.isBehind ||= toolCall.safeParse(update).success;
    const { used, cost } = usageUpdate.safeParse(update).data ?? {};
    if (cost) return this.settle(cost.amount);
    if (!used || !this.pricing) return;
    // Each request sends the whole context. At best, all but its growth is read from the cache.
    const cacheRead = Math.min(used, this.contextTokens);
    this.unreportedUsd += estimateCost(this.pricing.model, { ...NO_TOKENS, cacheRead, input: used - cacheRead });
    this.contextTokens = used;
  }

  addReply(reply: unknown): void {
    const tokens = promptReply.safeParse(reply).data?.usage;
    if (!tokens || !this.pricing) return;
    const usd = estimateCost(this.pricing.model, tokens);
    if (usd > 0) this.settle(this.pricing.covers === "prompt" ? this.reportedUsd + usd : usd);
  }

  private settle(totalUsd: number): void {
    this.reportedUsd = Math.max(this.reportedUsd, totalUsd);
    this.unreportedUsd = 0;
    this.isBehind = false;
  }
}
