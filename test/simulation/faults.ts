import type { Luck } from "./luck.ts";

/** The chance of each fault, for each request, delivery or job that it can strike. */
export const RATES = {
  "crash before a write": 0.02,
  "crash after a write": 0.02,
  "5xx before a request": 0.02,
  "5xx after a write": 0.04,
  "lost connection": 0.01,
  "stale reads": 0.3,
  "primary rate limit": 0.001,
  "secondary rate limit": 0.005,
  "expired token": 0.01,
  "GraphQL error with status 200": 0.02,
  "empty run index": 0.5,
  "lagging jobs": 0.3,
  "empty artifact list": 0.2,
  "cut download": 0.15,
  "unknown mergeability": 0.1,
  "dropped schedule tick": 0.5,
  "dropped webhook": 0.2,
  "repeated webhook": 0.2,
  "late webhook": 0.3,
  "cancelled run": 0.08,
  "dead runner": 0.08,
  "dead publish job": 0.25,
  "wrong work": 0.2,
  "forged report": 0.5,
};

export type FaultName = keyof typeof RATES;

export interface FaultPlan {
  /** Each seed turns on its own mix of the faults. */
  mix: boolean;
  /** The one write, counted from 1, at which a host crashes. */
  crashAt?: { write: number; when: "before" | "after" };
}

export function faultsOf(luck: Luck, { mix, crashAt }: FaultPlan) {
  const enabled = new Set(Object.keys(RATES).filter(() => mix && luck.chance(0.6)));
  const struck: Partial<Record<FaultName, number>> = {};
  const forced = new Set<FaultName>();
  let writes = 0;
  function strikes(name: FaultName) {
    if (name === "crash before a write") writes++;
    const isPlanned = crashAt?.write === writes && name === `crash ${crashAt.when} a write` && !struck[name];
    if (!isPlanned && !forced.delete(name) && !(enabled.has(name) && luck.chance(RATES[name]))) return false;
    struck[name] = (struck[name] ?? 0) + 1;
    return true;
  }
  const force = (name: FaultName) => forced.add(name);
  return { strikes, force, struck, writes: () => writes, stop: () => enabled.clear() };
}

export type Faults = ReturnType<typeof faultsOf>;
