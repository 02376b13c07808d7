import { readBrief } from "../../documents/read-brief.ts";
import { readPlan } from "../../documents/read-plan.ts";
import { contractBreakMessage } from "../../views/documents.ts";
import { adoptPlan } from "../proposal.ts";
import { unconfirmedBreaks } from "../state.ts";
import { record } from "../turn.ts";
import { type Handler, notNow, whileOpen } from "./handler.ts";

export const approve: Handler = whileOpen((turn, { sender, commentId }) => {
  const { state, facts } = turn;
  const { proposal } = state;
  const { brief, plan } = facts.branch ?? {};
  if (!proposal)
    return notNow(turn, state.locked ? "The plan is approved already." : "There is no plan to approve yet.");
  if (state.refinements.length > 0 || state.planRequest) return notNow(turn, "A new version is being written.");
  const wasShown = proposal.comment !== null && commentId !== null && proposal.comment < commentId;
  if (!wasShown || brief?.id !== state.seen.brief || plan?.id !== state.seen.plan) {
    return "The brief or the plan changed before your approval was read. Look at the latest version, then `/brief approve` again.";
  }
  const [readyBrief, readyPlan] = [readBrief(brief.text).value, readPlan(plan.text).value];
  if (proposal.errors > 0 || !readyBrief || !readyPlan)
    return notNow(turn, "The documents have errors, so they cannot be approved.");
  if (unconfirmedBreaks(state).length > 0) return contractBreakMessage(unconfirmedBreaks(state));

  if (!state.locked) Object.assign(state, { tasks: [], phase: "queued" });
  adoptPlan(turn, readyPlan, readyBrief.criteria);
  state.locked = { brief: brief.id, plan: plan.id, by: sender, at: facts.now };
  Object.assign(state, { mode: readyBrief.mode, proposal: null, concerns: [] });
  record(turn, {
    kind: "decision",
    by: sender,
    text: `Approved brief ${brief.id.slice(0, 7)} and plan ${plan.id.slice(0, 7)}.`,
  });
  return null;
});
