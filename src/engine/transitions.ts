import type { Phase, State, TaskState, TaskStatus } from "./state.ts";

export interface Transition<Name> {
  from: readonly Name[];
  /** `previous` is where a cancelled feature was. */
  to: Name | "previous";
}

export const UNSETTLED = ["waiting", "running", "publishing", "checking", "review", "asking", "failed"] as const;

/** Every way in which a task's status changes. The diagram in docs/architecture.md is drawn from it. */
export const TASK_TRANSITIONS = {
  start: { from: ["waiting"], to: "running" },
  publish: { from: ["running"], to: "publishing" },
  check: { from: ["waiting", "publishing", "review", "asking", "failed"], to: "checking" },
  prove: { from: ["publishing", "checking"], to: "review" },
  ask: { from: ["waiting", "running", "publishing", "checking"], to: "asking" },
  fail: { from: UNSETTLED, to: "failed" },
  "send back": { from: UNSETTLED, to: "waiting" },
  complete: { from: UNSETTLED, to: "done" },
  drop: { from: UNSETTLED, to: "dropped" },
  redo: { from: ["done", "dropped"], to: "waiting" },
  withdraw: { from: ["done"], to: "dropped" },
} as const satisfies Record<string, Transition<TaskStatus>>;

export const OPEN_PHASES = [
  "interview",
  "briefed",
  "planning",
  "approval",
  "queued",
  "building",
  "verifying",
  "ready",
] as const;

/** Every way in which a feature's phase changes. */
export const PHASE_TRANSITIONS = {
  start: { from: ["idle"], to: "interview" },
  "commit documents": { from: ["idle", "interview", "planning", "approval"], to: "briefed" },
  plan: { from: ["briefed", "approval"], to: "planning" },
  propose: { from: ["briefed", "planning"], to: "approval" },
  "lose the plan": { from: ["approval"], to: "briefed" },
  approve: { from: ["approval"], to: "queued" },
  admit: { from: ["queued"], to: "building" },
  requeue: { from: ["building", "verifying"], to: "queued" },
  verify: { from: ["building", "ready"], to: "verifying" },
  "void the verification": { from: ["verifying", "ready"], to: "building" },
  pass: { from: ["queued", "building", "verifying"], to: "ready" },
  merge: { from: [...OPEN_PHASES, "cancelled"], to: "done" },
  cancel: { from: OPEN_PHASES, to: "cancelled" },
  reopen: { from: ["cancelled"], to: "previous" },
} as const satisfies Record<string, Transition<Phase>>;

export type TaskEvent = keyof typeof TASK_TRANSITIONS;
export type PhaseEvent = keyof typeof PHASE_TRANSITIONS;

// An event that the table does not list for the present state changes nothing. People act at any moment, so a late
// event is ordinary, and must not stop the engine. Both functions return whether the event applied.

export function moveTask(task: TaskState, event: TaskEvent): boolean {
  const { from, to } = TASK_TRANSITIONS[event];
  const applies = from.some((status) => status === task.status);
  if (applies) (task as { status: TaskStatus }).status = to;
  return applies;
}

export function moveFeature(state: State, event: PhaseEvent): boolean {
  const { from, to } = PHASE_TRANSITIONS[event];
  const applies = from.some((phase) => phase === state.phase);
  if (applies) (state as { phase: Phase }).phase = to === "previous" ? (state.cancelled?.from ?? "idle") : to;
  return applies;
}

/** Sets several fields at once. Unlike `Object.assign`, it checks their types and cannot reach a status or a phase. */
export function update<Target extends object>(
  target: Target,
  changes: Partial<Omit<NoInfer<Target>, "status" | "phase">>,
): void {
  Object.assign(target, changes);
}
