import type { Effect, Outcome } from "../engine/effects.ts";
import type { Facts } from "../engine/facts.ts";
import type { Ledger } from "../engine/ledger.ts";
import type { State } from "../engine/state.ts";
import type { HostWords } from "../views/view.ts";

/** The facts that come from the world, as opposed to those about the current waking. */
export type Observed = Omit<Facts, "now" | "nonce" | "pressed" | "outcomes" | "mergesTried" | "refusedAlready">;

/** One reading of a feature, and the ways to act on it. */
export interface Reading {
  state: State;
  ledger: Ledger;
  /** Reads the rest. `state` is given again because outcomes add things to look at. */
  observe: (state: State, outcomes: Outcome[]) => Promise<Observed>;
  /**
   * Compare-and-swap: false when anything was stored since this reading. `status` is what `showStatus` is given next,
   * for a host that can send both at once.
   */
  save: (state: State, ledger: Ledger, status?: string) => Promise<boolean>;
  /**
   * Performs some of the effects, in their order, and at least one. Rejects only for faults that may pass. They then
   * stay recorded for the next waking. A host that can be kept waiting awaits `keepLease` before each write.
   */
  perform: (effects: [Effect, ...Effect[]], state: State, keepLease: () => Promise<void>) => Promise<Outcome[]>;
  /** The outcomes of the whole outbox, if the world itself shows that all of it was performed. */
  recognize?: (state: State) => Promise<Outcome[] | null>;
  wordsFor: (state: State) => HostWords;
  showStatus: (state: State, text: string) => Promise<void>;
}

/** Where features live. The engine's loop knows nothing else about it. */
export interface Host {
  read: (issue: number) => Promise<Reading>;
}

/** Stored state that is damaged or from a newer version. It is reported and never overwritten. */
export class UnreadableState extends Error {}
