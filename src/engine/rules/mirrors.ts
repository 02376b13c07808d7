import { addDollars, reservedBy } from "../budget.ts";
import { hasLabel, INTERVIEW_LABEL, PLAN_LABEL, TRACKED_LABEL } from "../labels.ts";
import { entryOf, type Ledger, withEntry, withoutEntry } from "../ledger.ts";
import { liveRuns } from "../runs.ts";
import { isOpen, isSettled, type State } from "../state.ts";
import { hasSinglePull } from "../tasks.ts";
import { commit, emit, settledHead, type Turn } from "../turn.ts";
import { awaitedIssues } from "./admit.ts";

/**
 * What happened in a task is committed at once, unless the feature is so small that its summary comes next. All else
 * waits for the next commit. Nothing is committed under a verification, which a new head would void.
 */
export function flushLog(turn: Turn): void {
  const { state } = turn;
  const isUnverified = state.verification === null && liveRuns(turn, "feature").length === 0;
  const isQuiet = ["briefed", "queued", "building"].includes(state.phase) && isUnverified;
  const hasNews = !hasSinglePull(state) && state.log.some(({ kind, task }) => kind !== "milestone" && task);
  if (!isQuiet || !settledHead(turn) || !hasNews) return;
  commit(turn, { purpose: "log", message: "Log decisions", files: [] });
}

/** Creates the comment. The host keeps its text current, which is safe to repeat and so needs no record. */
export function syncStatusComment(turn: Turn): void {
  const { state, facts } = turn;
  if (!isOpen(state.phase) || (state.statusComment !== null && !facts.statusCommentLost)) return;
  // A locked issue refuses it. Asking again at once would never end.
  if (facts.refusedAlready.includes("comment")) return;
  state.statusComment = null;
  emit(turn, { type: "comment", purpose: "status", body: { kind: "status-comment" } });
  // It goes first: the comments that follow may point to it.
  turn.effects.unshift(...turn.effects.splice(-1));
}

export function syncLabels(turn: Turn): void {
  const { state, facts } = turn;
  // Their outcomes decide which labels are right.
  if (!facts.issue || turn.effects.some(({ type }) => type === "consult" || type === "commit")) return;
  const wanted = [
    state.phase !== "idle" && TRACKED_LABEL,
    state.phase === "interview" && INTERVIEW_LABEL,
    state.planRequest !== null && state.labels.includes(PLAN_LABEL) && isOpen(state.phase) && PLAN_LABEL,
  ].filter((label) => label !== false);
  const present = facts.issue.labels;
  const add = wanted.filter((label) => !state.labels.includes(label) && !hasLabel(present, label));
  const unwanted = state.labels.filter((label) => !wanted.includes(label));
  const remove = present.filter((name) => unwanted.includes(name.toLowerCase()));
  state.labels = wanted;
  if (add.length + remove.length === 0) return;
  emit(turn, { type: "labels", add, remove });
  // A reply only wakes us once the label is on, so it goes before any question.
  turn.effects.unshift(...turn.effects.splice(-1));
}

export function updatedLedger(turn: Turn, previous: State): Ledger {
  const { state, facts } = turn;
  // An issue with no feature is listed only while a run is out for it, so that a sweep finds that run.
  if (state.phase === "idle" && state.runs.length === 0) return withoutEntry(facts.ledger, state.issue);
  const merged = (tasks: State["tasks"]): number => tasks.filter(({ status }) => status === "done").length;
  const isHeld = state.paused || state.problem !== null;
  const entry = {
    ...state,
    active: (state.phase === "building" || state.phase === "verifying") && !state.paused,
    wantsSlot: state.phase === "queued" && !isHeld && awaitedIssues(turn).length === 0,
    wantsDailyBudget: state.emptyBudget === "daily",
    isWindingUp: !isOpen(state.phase) && turn.effects.length + state.runs.length > 0,
    tasksDone: state.tasks.filter(isSettled).length,
    tasksTotal: state.tasks.length,
    reservedUsd: reservedBy(state),
    // The host puts this into its own words.
    blockedOn: entryOf(facts.ledger, state.issue)?.blockedOn ?? null,
  };
  const gained = {
    spentUsd: addDollars(state.spentUsd, -previous.spentUsd),
    tasksDone: Math.max(0, merged(state.tasks) - merged(previous.tasks)),
  };
  return withEntry(facts.ledger, entry, gained, facts.now);
}
