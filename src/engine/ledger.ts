import * as z from "zod";
import { prioritySchema, workTypeSchema } from "../documents/brief.ts";
import { phaseSchema } from "./state.ts";

export const LEDGER_FORMAT = 1;
const KEPT_DAYS = 30;
const KEPT_ENDED_FEATURES = 50;

const entrySchema = z.object({
  issue: z.number(),
  title: z.string(),
  feature: z.string(),
  phase: phaseSchema,
  type: workTypeSchema,
  priority: prioritySchema,
  after: z.array(z.number()),
  /** Whether it holds one of the repository's slots, and whether it could use one now. */
  active: z.boolean(),
  wantsSlot: z.boolean(),
  wantsDailyBudget: z.boolean(),
  /** It has ended, and something that follows from that is still to be done. */
  isWindingUp: z.boolean().default(false),
  tasksDone: z.number(),
  tasksTotal: z.number(),
  spentUsd: z.number(),
  reservedUsd: z.number(),
  /** What it waits for from people, in plain words. */
  blockedOn: z.string().nullable(),
});

/** What features must know of each other, in one file, so that a budget or status check is one request. */
export const ledgerSchema = z.object({
  format: z.literal(LEDGER_FORMAT),
  /** Least recently changed first. */
  features: z.array(entrySchema),
  /** By UTC date. */
  days: z.record(z.string(), z.object({ spentUsd: z.number(), tasksDone: z.number() })),
});

export type Ledger = z.infer<typeof ledgerSchema>;
export type LedgerEntry = z.infer<typeof entrySchema>;

export function emptyLedger(): Ledger {
  return { format: LEDGER_FORMAT, features: [], days: {} };
}

export function dayOf(ledger: Ledger, now: string): Ledger["days"][string] {
  return ledger.days[now.slice(0, 10)] ?? { spentUsd: 0, tasksDone: 0 };
}

export function hasEnded(entry: LedgerEntry): boolean {
  return (entry.phase === "done" || entry.phase === "cancelled") && entry.reservedUsd === 0 && !entry.isWindingUp;
}

export function entryOf({ features }: Ledger, issue: number): LedgerEntry | undefined {
  return features.find((entry) => entry.issue === issue);
}

export function withoutEntry(ledger: Ledger, issue: number): Ledger {
  const entry = entryOf(ledger, issue);
  return entry ? { ...ledger, features: ledger.features.filter((other) => other !== entry) } : ledger;
}

/** Replaces a feature's entry and adds what it spent and finished since the last one to today. */
export function withEntry(ledger: Ledger, entry: LedgerEntry, gained: Ledger["days"][string], now: string): Ledger {
  const previous = entryOf(ledger, entry.issue);
  // Spreading what was there keeps the fields that a later release has added.
  const next = { ...previous, ...entrySchema.parse(entry) };
  if (JSON.stringify(previous) === JSON.stringify(next)) return ledger;
  const features = [...ledger.features.filter((other) => other !== previous), next];
  const forgotten = new Set(features.filter(hasEnded).slice(0, -KEPT_ENDED_FEATURES));
  const today = dayOf(ledger, now);
  const days = {
    ...ledger.days,
    [now.slice(0, 10)]: {
      ...today,
      spentUsd: today.spentUsd + gained.spentUsd,
      tasksDone: today.tasksDone + gained.tasksDone,
    },
  };
  return {
    ...ledger,
    features: features.filter((feature) => !forgotten.has(feature)),
    days: Object.fromEntries(Object.entries(days).slice(-KEPT_DAYS)),
  };
}

/** Most urgent first, then oldest. */
export function byPriority(first: Pick<LedgerEntry, "priority" | "issue">, second: typeof first): number {
  const rank = prioritySchema.options;
  return rank.indexOf(first.priority) - rank.indexOf(second.priority) || first.issue - second.issue;
}

/** The features that may be able to go on because of what `issue` gave up between two ledgers. */
export function unblockedBy(issue: number, before: Ledger, after: Ledger): number[] {
  const [was, is] = [before, after].map((ledger) => entryOf(ledger, issue));
  if (!was || !is) return [];
  const freedSlot = (was.active || was.wantsSlot) && !is.active && !is.wantsSlot;
  const freedMoney = is.reservedUsd < was.reservedUsd;
  const ended = is.phase !== was.phase && (is.phase === "done" || is.phase === "cancelled");
  return after.features
    .filter((other) => other.issue !== issue)
    .filter(
      (other) =>
        (freedSlot && other.wantsSlot) ||
        (freedMoney && other.wantsDailyBudget) ||
        (ended && other.after.includes(issue)),
    )
    .sort(byPriority)
    .map((other) => other.issue);
}
