import { reserve } from "./budget.ts";
import { VERIFY_ONLY } from "./names.ts";
import { type Run, runSchema } from "./state.ts";
import { emit, type Turn } from "./turn.ts";

/** Each kind's reservation, as a share of `budget.run_usd`. */
const SHARES: Record<Run["kind"], number> = {
  task: 1,
  plan: 1,
  refine: 0.6,
  research: 0.4,
  feature: 0.4,
  recheck: 0,
  confirm: 0,
  rehearsal: 0,
  trial: 0,
  ask: 0.2,
};

type Order = Pick<Run, "kind" | "base"> & Partial<Pick<Run, "subject" | "head" | "previousHead" | "attempts">>;

export function liveRuns(turn: Turn, kind: Run["kind"]): Run[] {
  return turn.state.runs.filter((run) => run.kind === kind && !run.superseded);
}

export function isWritingDocuments(turn: Turn): boolean {
  return liveRuns(turn, "plan").length + liveRuns(turn, "refine").length > 0;
}

/** Reserves the run's money and dispatches it. Returns false when the budget makes it wait. */
export function startRun(turn: Turn, order: Order): boolean {
  const { state, facts } = turn;
  const needsNoAgent = order.kind === "feature" && !facts.config.review;
  const reservedUsd = reserve(turn, needsNoAgent ? 0 : facts.config.budget.run_usd * SHARES[order.kind]);
  if (reservedUsd === null) return false;
  const name = [state.issue, order.kind, order.subject, `${facts.nonce}${turn.effects.length}`].filter(Boolean);
  const hasNoWork = needsNoAgent || order.kind === "confirm" || (order.kind === "recheck" && !order.previousHead);
  const key = name.join("-").replace(/[^\w.-]/g, "_") + (hasNoWork ? VERIFY_ONLY : "");
  state.runs.push(runSchema.parse({ ...order, key, reservedUsd, startedAt: facts.now }));
  emit(turn, { type: "dispatch", run: key, since: facts.now });
  return true;
}

/** A dispatched run stays in the state until it ends, so that what it cost is still counted. */
export function stopRuns(turn: Turn, matches: (run: Run) => boolean): void {
  const { state } = turn;
  for (const run of state.runs.filter((candidate) => !candidate.superseded && matches(candidate))) {
    run.superseded = true;
    if (run.id !== null) emit(turn, { type: "cancel-run", runId: run.id });
    if (run.dispatched) continue;
    state.runs = state.runs.filter((other) => other !== run);
    state.parked = state.parked.filter((effect) => effect.type !== "dispatch" || effect.run !== run.key);
  }
}

export function stopRunsOfTask(turn: Turn, taskId: string): void {
  stopRuns(turn, (run) => run.kind !== "research" && run.subject === taskId);
  turn.state.parked = turn.state.parked.filter((effect) => effect.type !== "publish" || effect.task !== taskId);
}
