import { readBrief } from "../../documents/read-brief.ts";
import { readPlan } from "../../documents/read-plan.ts";
import { adoptPlan } from "../proposal.ts";
import { takeInCorrections } from "../rules/corrections.ts";
import { isSetUpBroken, unconfirmedBreaks } from "../state.ts";
import { moveFeature, update } from "../transitions.ts";
import { record } from "../turn.ts";
import { type Handler, notNow, whileOpen } from "./handler.ts";

export const approve: Handler = whileOpen((turn, { sender, commentId, from }) => {
  const { state, facts } = turn;
  const { proposal } = state;
  const { brief, plan } = facts.branch ?? {};
  if (state.trialDue && !state.planRequest) return notNow("being-tried");
  if (!proposal) return notNow(state.locked ? "approved-already" : "no-plan");
  if (state.refinements.length > 0 || state.planRequest) return notNow("being-rewritten");
  if (!state.locked && takeInCorrections(turn)) return { kind: "correction", next: "amending-first" };
  // Only comments share a sequence of ids. A review and a line comment are placed by their time.
  const wasShown =
    from && from.remark.place !== "comment"
      ? proposal.shownAt !== null && Date.parse(from.remark.sentAt ?? "") + 1000 > Date.parse(proposal.shownAt)
      : proposal.comment !== null && commentId !== null && proposal.comment < commentId;
  if (!wasShown || brief?.id !== state.seen.brief || plan?.id !== state.seen.plan) {
    return { kind: "changed-before-approval" };
  }
  const [readyBrief, readyPlan] = [readBrief(brief.text).value, readPlan(plan.text).value];
  if (proposal.errors > 0 || !readyBrief || !readyPlan) return notNow("documents-have-errors");
  if (unconfirmedBreaks(state).length > 0) return { kind: "contracts-broken", breaks: unconfirmedBreaks(state) };
  if (isSetUpBroken(state)) return notNow("set-up-broken");

  if (!state.locked) state.tasks = [];
  moveFeature(state, "approve");
  adoptPlan(turn, readyPlan, readyBrief.criteria);
  // The summary of a one-task feature names its approver.
  const kind = state.tasks.length === 1 && !state.locked ? "milestone" : "decision";
  state.locked = { brief: brief.id, plan: plan.id, by: sender, at: facts.now };
  update(state, { mode: readyBrief.mode, proposal: null, concerns: [] });
  record(turn, {
    kind,
    by: sender,
    text: `Approved brief ${brief.id.slice(0, 7)} and plan ${plan.id.slice(0, 7)}.`,
  });
  return null;
});
