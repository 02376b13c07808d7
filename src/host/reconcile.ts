import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { decide } from "../engine/decide.ts";
import type { Outcome } from "../engine/effects.ts";
import type { Facts } from "../engine/facts.ts";
import { unblockedBy } from "../engine/ledger.ts";
import type { State } from "../engine/state.ts";
import { putIntoWords } from "../views/put-into-words.ts";
import { statusComment } from "../views/status.ts";
import type { Host, Reading } from "./host.ts";

/** Long enough for the slowest effect, a model call; short enough for a waiting host to take over a dead one's work. */
const LEASE_MS = 180_000;
const RENEW_WITHIN_MS = 100_000;
/** A write is sent only with this much of the lease left, so that it shows before anyone can take over. */
const WRITE_WITHIN_MS = 20_000;
const HANDOVER_MS = 3000;
const MOST_RENEWALS = 10;
const MOST_TURNS = 500;

function token(): string {
  return randomBytes(5).toString("hex");
}

function leaseLeftMs({ lease }: State): number {
  return lease ? Date.parse(lease.until) - Date.now() : 0;
}

/** Reading past other people's comments is not worth a write. */
function differs(first: State, second: State): boolean {
  const essence = (state: State): string => JSON.stringify({ ...state, cursor: state.cursor.label });
  return essence(first) !== essence(second);
}

function withoutDispatches(state: State): State {
  return {
    ...state,
    outbox: [],
    runs: state.runs.map((run) => ({ ...run, dispatched: false, id: null, dispatchedAt: null })),
  };
}

/** One waking of one feature: read, perform what is recorded, decide, record; again, until nothing is left. */
class Waking {
  private readonly holder = token();
  /** Every outcome since waking, by effect id. One that is known is never performed again. */
  private readonly outcomes = new Map<string, Outcome>();
  private waits = 0;
  readonly unblocked = new Set<number>();

  constructor(
    private readonly read: () => Promise<Reading>,
    private pressed: Facts["pressed"],
  ) {}

  private withLease(state: State): State {
    const lease = { holder: this.holder, until: new Date(Date.now() + LEASE_MS).toISOString() };
    return { ...state, revision: state.revision + 1, lease: state.outbox.length > 0 ? lease : null };
  }

  private async backOff(longestMs: number): Promise<void> {
    await sleep(Math.min(longestMs, 40 * 1.5 ** this.waits++) * (0.5 + Math.random()));
  }

  /** Rate limits can make one effect outlast its lease, and whoever took over would then repeat it. */
  private leaseKeeper(leased: State): () => Promise<void> {
    let held = leased;
    return async () => {
      for (let tries = 0; leaseLeftMs(held) < WRITE_WITHIN_MS; tries++) {
        const reading = await this.read();
        if (reading.state.lease?.holder !== this.holder || tries === MOST_RENEWALS)
          throw new Error("The lease on this work was lost. Whoever holds it now, or the next sweep, goes on.");
        const renewed = this.withLease(reading.state);
        if (await reading.save(renewed, reading.ledger)) held = renewed;
      }
    };
  }

  /** Returns false when the lease has to be renewed, or was lost, before going on. */
  private async performOutbox(reading: Reading, state: State): Promise<boolean> {
    for (;;) {
      const [next, ...later] = state.outbox.filter(({ id }) => !this.outcomes.has(id));
      if (!next) return true;
      if (leaseLeftMs(state) < RENEW_WITHIN_MS) return false;
      for (const outcome of await reading.perform([next, ...later], state, this.leaseKeeper(state)))
        this.outcomes.set(outcome.effect.id, outcome);
    }
  }

  private async factsAfter(reading: Reading, state: State): Promise<Facts> {
    const outcomes = state.outbox.flatMap(({ id }) => this.outcomes.get(id) ?? []);
    const all = [...this.outcomes.values()];
    return {
      ...(await reading.observe(state, outcomes)),
      now: new Date().toISOString(),
      nonce: token(),
      pressed: this.pressed,
      outcomes,
      mergesTried: all.flatMap(({ effect }) => (effect.type === "merge" ? [effect.pull] : [])),
      refusedAlready: all.flatMap((outcome) => ("refusal" in outcome ? [outcome.effect.type] : [])),
    };
  }

  /** Returns whether there is nothing left to do. */
  async turn(): Promise<boolean> {
    const reading = await this.read();
    let { state } = reading;
    const isOthers = state.outbox.length > 0 && state.lease?.holder !== this.holder;
    const recognized = isOthers ? await reading.recognize?.(state) : null;
    for (const outcome of recognized ?? []) this.outcomes.set(outcome.effect.id, outcome);
    if (isOthers && !recognized) {
      if (leaseLeftMs(state) > 0) await this.backOff(5000);
      else {
        const outbox = state.outbox.map((effect) => ({ ...effect, resumed: true }));
        await reading.save(this.withLease({ ...state, outbox }), reading.ledger);
      }
      return false;
    }
    if (!(await this.performOutbox(reading, state))) {
      await reading.save(this.withLease(state), reading.ledger);
      return false;
    }
    const facts = await this.factsAfter(reading, state);
    const decided = decide(state, facts);
    const host = reading.wordsFor(decided.state);
    const { state: next, ledger } = putIntoWords(decided, facts, host);
    const isAtRest = next.outbox.length === 0;
    const status = isAtRest ? statusComment({ state: next, facts, host }) : undefined;
    const isEvident =
      isAtRest && !differs(withoutDispatches(state), withoutDispatches(next)) && (await reading.recognize?.(state));
    if (isEvident && ledger === facts.ledger) state = next;
    else if (differs(state, next) || ledger !== facts.ledger) {
      state = this.withLease(next);
      if (!(await reading.save(state, ledger, status))) {
        await this.backOff(2000);
        return false;
      }
      for (const issue of unblockedBy(state.issue, facts.ledger, ledger)) this.unblocked.add(issue);
    }
    this.pressed = null;
    this.waits = 0;
    // A parked effect comes back under its old id.
    for (const { id } of next.outbox) this.outcomes.delete(id);
    if (status !== undefined) await reading.showStatus(state, status);
    else await this.performOutbox(reading, state);
    return isAtRest;
  }

  /** Lets the next waking go on as soon as it can see what was done, and not only when the lease has run out. */
  async release(): Promise<void> {
    const reading = await this.read();
    const { state } = reading;
    const lease = { holder: this.holder, until: new Date(Date.now() + HANDOVER_MS).toISOString() };
    if (state.lease?.holder === this.holder)
      await reading.save({ ...state, revision: state.revision + 1, lease }, reading.ledger);
  }
}

async function reconcileOne(host: Host, issue: number, pressed: Facts["pressed"]): Promise<number[]> {
  const waking = new Waking(() => host.read(issue), pressed);
  try {
    for (let turns = 0; turns < MOST_TURNS; turns++) {
      if (await waking.turn()) return [...waking.unblocked];
    }
    throw new Error(`Issue ${issue} did not settle in ${MOST_TURNS} turns. The next event or sweep goes on from here.`);
  } catch (error) {
    await waking.release().catch(() => undefined);
    throw error;
  }
}

/** Brings a feature up to date, and then those that were waiting for it. Safe at any time, from any number of hosts. */
export async function reconcile(host: Host, issue: number, pressed: Facts["pressed"] = null): Promise<void> {
  const queue = await reconcileOne(host, issue, pressed);
  for (const next of queue) queue.push(...(await reconcileOne(host, next, null)));
}
