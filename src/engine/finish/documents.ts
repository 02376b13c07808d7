import { stampPlan } from "../../documents/edit.ts";
import { withoutDraftMark } from "../../documents/mend-plan.ts";
import { documentPath } from "../../documents/paths.ts";
import { researchPath } from "../../documents/research.ts";
import { plain } from "../../text/escape.ts";
import type { FinishedRun } from "../facts.ts";
import { mendsBetween } from "../mends.ts";
import type { WorkResult } from "../results.ts";
import { isSetUpBroken, type Run } from "../state.ts";
import { moveFeature } from "../transitions.ts";
import { hasLintErrors, trialDigest } from "../trial.ts";
import { BOT, commit, raiseProblem, record, say, type Turn } from "../turn.ts";
import { keepRehearsal } from "./rehearsal.ts";
import { whyEmpty } from "./verdict.ts";

/** Commits what an agent wrote, unless a person edited the same document while it worked. Returns whether it did. */
function commitDocuments(turn: Turn, written: NonNullable<WorkResult["documents"]>, message: string): boolean {
  const { state, facts } = turn;
  const plan =
    written.plan === null
      ? null
      : stampPlan(withoutDraftMark(written.plan), { issue: state.issue, title: state.title });
  const texts = { brief: written.brief, plan };
  const names = (["brief", "plan"] as const).filter((name) => texts[name] !== null);
  const edited = names.filter((name) => (facts.branch?.[name]?.id ?? null) !== state.seen[name]);
  if (edited.length > 0) {
    say(turn, { kind: "edited-meanwhile", documents: edited });
    return false;
  }
  state.concerns = written.concerns;
  state.parts = written.parts;
  // The job tries every draft that lint lets through.
  const isTried = plan !== null && !hasLintErrors(plan, written.brief ?? facts.branch?.brief?.text ?? null);
  if (isTried) state.tried = trialDigest(plan);
  if (plan !== null && state.imported.length > 0) state.mends = mendsBetween(facts.branch?.plan?.text ?? "", plan);
  // The result is shown even when it came out the same as before.
  state.reshow = true;
  const files = names.map((name) => ({ path: documentPath(state.feature, name), text: texts[name] ?? "" }));
  commit(turn, { purpose: "plan", message, files });
  return true;
}

export function finishPlanning(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state } = turn;
  const { documents: written, rehearsal } = finished.work ?? {};
  if (rehearsal) keepRehearsal(turn, rehearsal);
  if (rehearsal && isSetUpBroken(state)) return raiseProblem(turn, { kind: "rehearsal", rehearsal });
  if (!written?.plan) return raiseProblem(turn, whyEmpty(run, finished));
  state.planRequest = null;
  moveFeature(state, "commit documents");
  record(turn, { kind: "milestone", by: BOT, text: "Plan written." });
  const { source } = state;
  const wasInvited = source !== null && (source.rulesBrief !== null || source.corrections.length > 0);
  const brief = wasInvited && written.takenIn !== undefined ? written.brief : null;
  const isCommitted = commitDocuments(turn, { ...written, brief }, `Plan ${plain(state.title, 60)}`);
  if (isCommitted && brief !== null) source?.corrections.splice(0, written.takenIn);
  state.imported = [];
}

export function finishRefining(turn: Turn, run: Run, finished: FinishedRun): void {
  const written = finished.work?.documents;
  turn.state.refinements.shift();
  if (written?.brief) commitDocuments(turn, written, "Amend the brief");
  else say(turn, { kind: "request-lost", cause: whyEmpty(run, finished), command: "refine" });
}

export function finishResearch(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state } = turn;
  const item = state.research.find(({ number }) => String(number) === run.subject);
  const note = finished.work?.note;
  if (!item) return;
  item.status = note ? "done" : "failed";
  if (note) {
    const files = [{ path: researchPath(state.feature, item.number, item.topic), text: note }];
    commit(turn, { purpose: "research", message: `Research ${plain(item.topic, 60)}`, files });
  } else say(turn, { kind: "request-lost", cause: whyEmpty(run, finished), command: "research" });
  const isLast = state.research.every(({ status }) => status !== "wanted");
  if (isLast && note) say(turn, { kind: "research-done" });
}
