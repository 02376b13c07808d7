import { awaitsMoreReplies } from "../interview/advance.ts";
import type { Facts } from "./facts.ts";
import { isSetUpBroken, type Phase, type State, type TaskState, unconfirmedBreaks } from "./state.ts";

type ForPerson =
  | { kind: "start" | "ask-for-plan" | "fix-documents" | "approve" | "approve-amendment" | "fix-verification" }
  | { kind: "fix-config" | "fix-problem" | "fix-set-up" | "resume" | "raise-budget" | "confirm-breaks" }
  | { kind: "reply"; open: number[] }
  | { kind: "answer" | "rescue"; task: string }
  | { kind: "review" | "look-at-pull"; task: string; pull: number }
  | { kind: "merge-feature"; pull: number };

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

function forTask({ id: task, status, pull }: TaskState, { config, pulls }: Circumstances): NextAction[] {
  if (status === "asking") return person({ kind: "answer", task });
  if (status === "failed") return person({ kind: "rescue", task });
  if (status !== "review" || pull === null) return [];
  if (config.merge === "manual") return person({ kind: "review", task, pull });
  return pulls.get(pull)?.ci.pending ? bot({ kind: "ci", pull }) : person({ kind: "look-at-pull", task, pull });
}

const building: Situation = (state, facts) => {
  const actions = state.tasks.flatMap((task) => forTask(task, facts));
  if (actions.length > 0) return actions;
  if (state.verification?.passed === false && state.runs.length === 0) return person({ kind: "fix-verification" });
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
