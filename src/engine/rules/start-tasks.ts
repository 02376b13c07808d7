import { startRun } from "../runs.ts";
import { ancestorsOf, readyTasks, tasksToStart } from "../schedule.ts";
import { canStack, stackBase } from "../stack.ts";
import type { Run, TaskState } from "../state.ts";
import { dropTask } from "../tasks.ts";
import { moveTask } from "../transitions.ts";
import { emit, say, settledHead, type Turn } from "../turn.ts";

/** The commit to start new work from, once the feature's base has been brought in. Null while it is moving. */
export function freshBase(turn: Turn): string | null {
  const { state, facts } = turn;
  const head = settledHead(turn);
  if (!head || state.followed === facts.base.head) return head;
  state.followed = facts.base.head;
  emit(turn, { type: "follow-default", sha: state.followed });
  return null;
}

export function askForCheckpoints(turn: Turn): void {
  const { state } = turn;
  if (state.phase !== "building" && state.phase !== "verifying") return;
  for (const task of readyTasks(state.tasks)) {
    if (task.kind === "auto" || state.proposal?.affected.includes(task.id)) continue;
    moveTask(task, "ask");
    say(turn, { kind: "checkpoint", task, builtOn: ancestorsOf(state.tasks, task) });
  }
}

/** Runs that need no agent: a task branch that a person changed, or something that a person says is done. */
export function startChecks(turn: Turn): void {
  const { state } = turn;
  const base = settledHead(turn);
  for (const task of state.tasks) {
    // An agent may keep the files that people pushed only once a run without an agent has listed them.
    if (task.status === "waiting" && task.headBeforePush !== null) task.isRunOwed = moveTask(task, "check");
    const isRunning = state.runs.some((run) => run.subject === task.id && run.kind !== "research" && !run.superseded);
    if (!base || task.status !== "checking" || isRunning) continue;
    if (task.kind !== "auto") startRun(turn, { kind: "confirm", subject: task.id, base, head: base });
    else
      startRun(turn, {
        kind: "recheck",
        subject: task.id,
        base: (task.join && task.base) ?? base,
        head: task.head,
        previousHead: task.headBeforePush,
      });
  }
}

/** What a task is built on, and the earlier work that it continues. Null while its base is being made. */
function commitsFor(
  turn: Turn,
  task: TaskState,
  featureHead: string,
): Pick<Run, "base" | "head" | "previousHead"> | null {
  if (task.mergesBase) return { base: turn.facts.base.head, head: task.head ?? featureHead, previousHead: null };
  const base = stackBase(turn, task, featureHead);
  // A stacked branch holds other tasks' commits too, so only what it added to its old base is brought along.
  const oldBase = turn.facts.config.start === "proven" || task.join ? task.base : null;
  return base === null ? null : { base, head: task.head, previousHead: oldBase };
}

export function startTasks(turn: Turn): void {
  const { state, facts } = turn;
  if (state.phase !== "building") return;
  const unwanted = state.tasks.map(({ id }) => id).filter((id) => facts.onlyTasks?.includes(id) === false);
  const held = [...(state.proposal?.affected ?? []), ...unwanted];
  const chosen = tasksToStart(state.tasks, facts.config.max_parallel, held, (task) => canStack(turn, task));
  const base = chosen.length > 0 ? freshBase(turn) : null;
  if (!base) return;
  for (const task of chosen) {
    // Somebody has resolved the conflict meanwhile.
    if (task.mergesBase && state.conflictAt === null && task.head === null) dropTask(turn, task);
    const commits = task.status === "waiting" ? commitsFor(turn, task, base) : null;
    if (!commits) continue;
    const attempts = Math.max(1, task.attemptLimit - task.attempts);
    if (!startRun(turn, { kind: "task", subject: task.id, attempts, ...commits })) return;
    moveTask(task, "start");
  }
}
