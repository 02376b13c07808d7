import { awaitsMoreReplies } from "../interview/advance.ts";
import type { Facts, PullFacts } from "./facts.ts";
import { isSettled, isSetUpBroken, type Phase, type State, type TaskState, unconfirmedBreaks } from "./state.ts";

type ForPerson =
  | { kind: "start" | "ask-for-plan" | "fix-documents" | "approve" | "approve-amendment" | "fix-verification" }
  | { kind: "fix-config" | "fix-problem" | "fix-set-up" | "resume" | "raise-budget" | "confirm-breaks" }
  | { kind: "ci-unsure"; pull: number; why: NonNullable<PullFacts["ci"]["unsure"]> }
  | { kind: "reply"; open: number[] }
  | { kind: "answer" | "rescue"; task: string }
  | { kind: "review" | "look-at-pull"; task: string; pull: number }
  | { kind: "merge-feature" | "fix-ci"; pull: number };

type ForNobody =
  | { kind: "planning-next" | "planning" | "trying" | "amending" | "working" | "verifying" | "daily-budget" }
  | { kind: "merged" | "cancelled" }
  | { kind: "other-issues"; issues: number[] }
  | { kind: "slot"; slots: number }
  | { kind: "ci"; pull: number };

/** Who must do what next. */
export type NextAction = (ForPerson & { by: "person" }) | (ForNobody & { by: "bot" });

export type Circumstances = Pick<Facts, "config" | "configErrors" | "pulls" | "closedIssues">;
type Situation = (state: State, facts: Circumstances) => NextAction[];

const person = (action: ForPerson): NextAction[] => [{ ...action, by: "person" }];
const bot = (action: ForNobody): NextAction[] => [{ ...action, by: "bot" }];

function forTask({ id: task, status, pull, stackedOn }: TaskState, { config, pulls }: Circumstances): NextAction[] {
  if (status === "asking") return person({ kind: "answer", task });
  if (status === "failed") return person({ kind: "rescue", task });
  if (status !== "review" || pull === null) return [];
  if (config.merge === "manual") return person({ kind: "review", task, pull });
  if (Object.keys(stackedOn).length > 0) return [];
  const ci = pulls.get(pull)?.ci;
  if (ci?.unsure) return person({ kind: "ci-unsure", pull, why: ci.unsure });
  return ci?.pending ? bot({ kind: "ci", pull }) : person({ kind: "look-at-pull", task, pull });
}

const building: Situation = (state, facts) => {
  const actions = state.tasks.flatMap((task) => forTask(task, facts));
  if (actions.length > 0) return actions;
  if (state.verification?.passed === false && state.runs.length === 0) return person({ kind: "fix-verification" });
  const isCiRed = (facts.pulls.get(state.pull ?? 0)?.ci.failures.length ?? 0) > 0;
  if (isCiRed && state.pull !== null && state.tasks.every(isSettled))
    return person({ kind: "fix-ci", pull: state.pull });
  return bot({ kind: state.phase === "verifying" ? "verifying" : "working" });
};

const byPhase: Record<Phase, Situation> = {
  idle: () => person({ kind: "start" }),
  interview: ({ interview }) => person({ kind: "reply", open: interview ? awaitsMoreReplies(interview) : [] }),
  briefed: ({ planRequest }) => (planRequest ? bot({ kind: "planning-next" }) : person({ kind: "ask-for-plan" })),
  planning: ({ planRequest, trialDue }) => bot({ kind: trialDue && !planRequest ? "trying" : "planning" }),
  approval: (state) => {
    if (isSetUpBroken(state)) return person({ kind: "fix-set-up" });
    return person({ kind: state.proposal?.errors ? "fix-documents" : "approve" });
  },
  queued: ({ after }, { closedIssues, config }) => {
    const issues = after.filter((issue) => !closedIssues.includes(issue));
    return bot(issues.length > 0 ? { kind: "other-issues", issues } : { kind: "slot", slots: config.max_active });
  },
  building,
  verifying: building,
  ready: ({ pull }) => (pull === null ? [] : person({ kind: "merge-feature", pull })),
  done: () => bot({ kind: "merged" }),
  cancelled: () => bot({ kind: "cancelled" }),
};

/** What overrides the phase's own next action. The first that applies is shown. */
const blockers: Situation[] = [
  (_state, { configErrors }) => (configErrors.length > 0 ? person({ kind: "fix-config" }) : []),
  ({ problem }) => (problem ? person({ kind: "fix-problem" }) : []),
  ({ paused }) => (paused ? person({ kind: "resume" }) : []),
  ({ emptyBudget }) => (emptyBudget === "feature" ? person({ kind: "raise-budget" }) : []),
  ({ emptyBudget }) => (emptyBudget === "daily" ? bot({ kind: "daily-budget" }) : []),
  (state) => (unconfirmedBreaks(state).length > 0 ? person({ kind: "confirm-breaks" }) : []),
];

function forAmendment({ refinements, locked, proposal, planRequest, trialDue }: State): NextAction[] {
  if (refinements.length > 0 || (locked && planRequest)) return bot({ kind: "amending" });
  if (locked && trialDue) return bot({ kind: "trying" });
  return locked && proposal ? person({ kind: "approve-amendment" }) : [];
}

export function nextActions(state: State, facts: Circumstances): NextAction[] {
  const own = byPhase[state.phase](state, facts);
  if (state.phase === "done" || state.phase === "cancelled") return own;
  const blocker = blockers.map((situation) => situation(state, facts)).find((found) => found.length > 0);
  if (blocker) return blocker;
  const amendment = forAmendment(state);
  if (amendment.length === 0) return own;
  return [...amendment, ...(state.phase === "building" ? own.filter(({ by }) => by === "person") : [])];
}
