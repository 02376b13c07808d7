import type { Config } from "../documents/config.ts";
import { dayOf } from "./ledger.ts";
import type { State } from "./state.ts";
import { sayOnce, type Turn } from "./turn.ts";

/** What one interview call is taken to cost when the vendor's answer does not say. */
export const INTERVIEW_CALL_USD = 0.25;
/** Less than this buys no useful agent run. */
const SMALLEST_RESERVATION_USD = 0.1;

export function limitOf(state: State, config: Config): number {
  return state.budgetUsd ?? config.budget.feature_usd;
}

export function reservedBy(state: State): number {
  return state.runs.reduce((sum, run) => sum + run.reservedUsd, 0);
}

/** Rounds away the drift of adding binary fractions, which could otherwise leave a budget short by nothing. */
export function addDollars(first: number, second: number): number {
  return Math.round((first + second) * 1e6) / 1e6;
}

export function moneyLeft({ state, facts }: Turn): { feature: number; daily: number } {
  const { features } = facts.ledger;
  const reservedByOthers = features.reduce(
    (sum, other) => sum + (other.issue === state.issue ? 0 : other.reservedUsd),
    0,
  );
  // The ledger does not yet hold what this turn has added to the feature's spending.
  const unrecorded = state.spentUsd - (features.find(({ issue }) => issue === state.issue)?.spentUsd ?? state.spentUsd);
  const spentToday = dayOf(facts.ledger, facts.now).spentUsd + unrecorded;
  return {
    feature: addDollars(limitOf(state, facts.config), -state.spentUsd - reservedBy(state)),
    daily: addDollars(facts.config.budget.daily_usd, -spentToday - reservedBy(state) - reservedByOthers),
  };
}

/** How much a new run may have, or null when it has to wait. */
export function reserve(turn: Turn, wantedUsd: number): number | null {
  const { state, facts } = turn;
  const left = moneyLeft(turn);
  const amount = Math.min(wantedUsd, left.feature, left.daily);
  if (wantedUsd === 0 || amount === wantedUsd) return wantedUsd;
  // Running work usually hands most of its reservation back, which beats starting on a sliver now.
  if (reservedBy(state) > 0) return null;
  if (amount >= SMALLEST_RESERVATION_USD) return amount;

  state.emptyBudget = left.feature <= left.daily ? "feature" : "daily";
  const limit = limitOf(state, facts.config);
  if (state.emptyBudget === "feature") sayOnce(turn, `budget ${limit}`, { kind: "feature-budget-spent" });
  else sayOnce(turn, `daily budget ${facts.now.slice(0, 10)}`, { kind: "daily-budget-spent" });
  return null;
}
