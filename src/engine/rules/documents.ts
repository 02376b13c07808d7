import { lintBrief } from "../../documents/lint/brief.ts";
import { lintPlan } from "../../documents/lint/plan.ts";
import { documentPath } from "../../documents/paths.ts";
import { readBrief } from "../../documents/read-brief.ts";
import { readPlan } from "../../documents/read-plan.ts";
import { errorsIn, type Finding } from "../../text/finding.ts";
import { count } from "../../text/layout.ts";
import type { Document } from "../facts.ts";
import { fingerprint } from "../fingerprint.ts";
import type { CheckVerdict } from "../intents.ts";
import { changesTo, freshTasks } from "../proposal.ts";
import { isWritingDocuments, stopRuns } from "../runs.ts";
import { isOpen, unconfirmedBreaks } from "../state.ts";
import { featureTitle } from "../subjects.ts";
import { moveFeature, update } from "../transitions.ts";
import { askForMending, awaitsPlanner, hasLintErrors, NOT_TRIED, trialDigest } from "../trial.ts";
import { emit, say, sayOnce, settledHead, type Turn } from "../turn.ts";

export function lintDocuments(feature: string, brief: Document | null, plan: Document | null): Finding[] {
  const inFile = (name: "brief" | "plan", findings: Finding[]): Finding[] =>
    findings.map((finding) => ({ ...finding, file: documentPath(feature, name) }));
  const missing: Finding = {
    rule: "missing",
    severity: "error",
    message: "The brief is gone. Restore it from the branch's history.",
  };
  return [
    ...inFile("brief", brief ? lintBrief(brief.text) : [missing]),
    ...inFile("plan", plan ? lintPlan(plan.text, brief?.text ?? null) : []),
  ];
}

function documentsCheck(findings: Finding[]): CheckVerdict {
  const [blocker] = errorsIn(findings);
  const reason = blocker?.message ?? `No errors, ${count(findings.length, "warning")}.`;
  return { name: "documents", task: null, status: blocker ? "fail" : "pass", reason, findings, commands: [] };
}

/** Holds a plan back until its commands have been tried, unless these very ones have been. */
function expectTrial(turn: Turn, plan: Document | null): void {
  const { state } = turn;
  const digest = plan && plan.id !== state.locked?.plan ? trialDigest(plan.text) : null;
  const due = digest === state.tried ? null : digest;
  if (due !== state.trialDue) stopRuns(turn, ({ kind }) => kind === "trial");
  state.trialDue = due;
}

/** Whether the planner is still to complete a person's plan. One who has mended it by hand meanwhile needs no planner. */
function isLeftToPlanner({ state }: Turn, brief: Document | null, plan: Document | null): boolean {
  const briefText = brief?.text ?? null;
  if (!plan) return false;
  if (awaitsPlanner(plan.text, briefText)) {
    if (!state.planRequest) askForMending(state, plan.text);
    return true;
  }
  if (!state.planRequest || state.imported.length === 0) return false;
  if (plan.id === state.seen.plan || hasLintErrors(plan.text, briefText)) return true;
  update(state, { planRequest: null, imported: [] });
  return false;
}

function propose(turn: Turn, brief: Document | null, plan: Document, findings: Finding[]): void {
  const { state, facts } = turn;
  const read = readPlan(plan.text).value;
  const criteria = (brief && readBrief(brief.text).value?.criteria) ?? [];
  const tasks = read ? freshTasks(read, criteria) : [];
  const changes = state.locked && read ? changesTo(state, tasks) : null;
  const affected = changes ? [...changes.changed, ...changes.removed] : [];
  state.proposal = { errors: errorsIn(findings).length, comment: null, shownAt: null, affected };
  if (!state.locked) update(state, { tasks, criteria });
  const briefDiff = facts.briefDiff ?? state.unshownDiff;
  state.unshownDiff = state.trialDue ? briefDiff : null;
  if (state.trialDue) {
    // An amendment's proposal holds back the tasks that it affects, also before it is shown.
    if (!state.locked) state.proposal = null;
    moveFeature(state, "plan");
    return;
  }
  if (!state.planRequest) moveFeature(state, "propose");
  if (state.pull === null) {
    emit(turn, {
      type: "open-feature-pull",
      title: featureTitle(turn),
      body: { kind: "feature-pull" },
    });
  } else if (!state.locked) emit(turn, { type: "update-pull", pull: state.pull, body: { kind: "feature-pull" } });
  const shown = { tasks, findings, changes, briefDiff, mends: state.mends.splice(0) };
  emit(turn, { type: "comment", purpose: "proposal", body: { kind: "proposal", ...shown } });
}

function followContracts(turn: Turn): void {
  const { state, facts } = turn;
  state.contractBreaks = facts.contractBreaks ?? state.contractBreaks;
  const breaks = unconfirmedBreaks(state);
  if (breaks.length > 0) sayOnce(turn, `breaks ${fingerprint(breaks)}`, { kind: "contracts-broken", breaks });
}

/** Whoever changed the brief or the plan, the change is linted and shown, and takes effect only when approved. */
export function followDocuments(turn: Turn): void {
  const { state, facts } = turn;
  const head = settledHead(turn);
  const isBeingWritten = isWritingDocuments(turn) || state.parked.length > 0;
  if (!facts.branch || !head || !isOpen(state.phase) || state.phase === "interview" || isBeingWritten) return;
  const { brief, plan } = facts.branch;
  const now = { brief: brief?.id ?? null, plan: plan?.id ?? null };
  // Release 0.1 forgets a trial when it writes the state, and nothing else would end the wait for it.
  const isForgotten = state.phase === "planning" && !state.planRequest && !state.trialDue && !state.reshow;
  if (isForgotten && plan && plan.id === state.seen.plan)
    update(state, { tried: trialDigest(plan.text), concerns: [NOT_TRIED], reshow: true });
  if (now.brief === state.seen.brief && now.plan === state.seen.plan && !state.reshow) return;

  const isFirstSight = state.seen.brief === null;
  const wasAmended = state.reshow;
  const isIncomplete = isLeftToPlanner(turn, brief, plan);
  update(state, { seen: now, reshow: false, proposal: null });
  const findings = lintDocuments(state.feature, brief, isIncomplete ? null : plan);
  expectTrial(turn, isIncomplete || errorsIn(findings).length > 0 ? null : plan);
  // A sound brief that is planned at once is checked together with its plan.
  const isPlanComing = isFirstSight && !plan && state.planRequest !== null && errorsIn(findings).length === 0;
  if (!isPlanComing) emit(turn, { type: "checks", sha: head, checks: [documentsCheck(findings)] });
  const read = brief && readBrief(brief.text).value;
  if (read && !state.locked) update(state, { mode: read.mode, type: read.type });
  followContracts(turn);
  if (isIncomplete) return;

  if (state.locked?.brief === now.brief && state.locked?.plan === now.plan) {
    if (wasAmended) say(turn, { kind: "brief-changed", findings, diff: null });
  } else if (plan) propose(turn, brief, plan, findings);
  else {
    const wasOnTrial = state.phase === "planning" && !state.planRequest;
    if (moveFeature(state, wasOnTrial ? "commit documents" : "lose the plan")) state.tasks = [];
    const isNews = wasAmended || (!isFirstSight && errorsIn(findings).length > 0);
    if (isNews) say(turn, { kind: "brief-changed", findings, diff: facts.briefDiff });
  }
}
