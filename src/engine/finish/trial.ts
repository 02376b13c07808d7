import type { FinishedRun } from "../facts.ts";
import { isSetUpBroken, type Run } from "../state.ts";
import { update } from "../transitions.ts";
import { askForMending, NOT_TRIED, trialDigest } from "../trial.ts";
import { raiseProblem, say, type Turn } from "../turn.ts";
import { keepRehearsal } from "./rehearsal.ts";
import { whyEmpty } from "./verdict.ts";

/** A plan that no planner wrote has been tried. It is now shown, or goes to the planner. */
export function finishTrial(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state, facts } = turn;
  const { rehearsal, trial } = finished.work ?? {};
  const planText = facts.branch?.plan?.text;
  if (rehearsal) keepRehearsal(turn, rehearsal);
  // An edit or a request for another plan has overtaken it.
  if (planText === undefined || trialDigest(planText) !== state.trialDue || state.planRequest) return;
  if (rehearsal && isSetUpBroken(state)) return raiseProblem(turn, { kind: "rehearsal", rehearsal });
  if (trial && trial.faults.length > 0) {
    state.trialDue = null;
    askForMending(state, planText, trial.faults);
    return say(turn, { kind: "trial-failed", faults: trial.faults });
  }
  // A copy of the Action from before trials cannot run one, and must still be able to build.
  if (!trial) say(turn, { kind: "trial-lost", cause: whyEmpty(run, finished) });
  const concerns = trial?.remarks ?? [NOT_TRIED];
  update(state, { tried: state.trialDue, trialDue: null, concerns, reshow: true });
}
