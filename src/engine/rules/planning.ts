import { errorsIn } from "../../text/finding.ts";
import { isWritingDocuments, liveRuns, startRun } from "../runs.ts";
import { unconfirmedBreaks } from "../state.ts";
import { moveFeature } from "../transitions.ts";
import { say, settledHead, type Turn } from "../turn.ts";
import { lintDocuments } from "./documents.ts";
import { freshBase } from "./start-tasks.ts";

export function startResearch(turn: Turn): void {
  const base = settledHead(turn);
  for (const { number, status } of turn.state.research) {
    const running = liveRuns(turn, "research");
    if (!base || running.length >= turn.facts.config.max_parallel) return;
    const subject = String(number);
    const isDue = status === "wanted" && !running.some((run) => run.subject === subject);
    if (isDue && !startRun(turn, { kind: "research", subject, base })) return;
  }
}

export function startPlanning(turn: Turn): void {
  const { state, facts } = turn;
  const base = settledHead(turn);
  const isWaiting = state.phase === "interview" || state.refinements.length > 0 || unconfirmedBreaks(state).length > 0;
  if (!state.planRequest || !base || isWaiting || isWritingDocuments(turn)) return;
  const errors = errorsIn(lintDocuments(state.feature, facts.branch?.brief ?? null, null));
  if (errors.length > 0) {
    state.planRequest = null;
    say(turn, { kind: "brief-unfit", errors });
  } else if (freshBase(turn) && startRun(turn, { kind: "plan", base })) {
    moveFeature(state, "plan");
    // An amendment that is being mended still holds back the tasks that it affects.
    if (!state.locked) state.proposal = null;
  }
}

export function startTrial(turn: Turn): void {
  const { state } = turn;
  const isOvertaken = state.planRequest !== null || state.refinements.length > 0 || isWritingDocuments(turn);
  if (!state.trialDue || isOvertaken || liveRuns(turn, "trial").length > 0) return;
  const base = freshBase(turn);
  if (base) startRun(turn, { kind: "trial", base });
}

export function startRefining(turn: Turn): void {
  const base = settledHead(turn);
  if (base && turn.state.refinements.length > 0 && !isWritingDocuments(turn)) startRun(turn, { kind: "refine", base });
}
