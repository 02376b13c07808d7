import type { Place } from "../effects.ts";
import type { Remark } from "../facts.ts";
import type { DeclineReason, Notice } from "../notices.ts";
import { findTask, isOpen, type TaskState } from "../state.ts";
import type { Turn } from "../turn.ts";
import type { Invocation } from "./parse.ts";

export interface Call extends Invocation {
  sender: string;
  /** Null when the command came as a label. */
  commentId: number | null;
  /** Set for a command on one of our pull requests. `task` is null on the feature's own. */
  from?: { on: Place; task: string | null; remark: Remark };
}

/** Returns the reply, or null when a reaction and the status comment say enough. */
export type Handler = (turn: Turn, call: Call) => Notice | null;

/** Declines a command. The reply also says what would help instead. */
export function notNow(reason: DeclineReason): Notice {
  return { kind: "declined", reason };
}

export function notForTask(task: TaskState, reason: Extract<Notice, { kind: "task-declined" }>["reason"]): Notice {
  return { kind: "task-declined", reason, task };
}

export function whileOpen(handle: Handler): Handler {
  return (turn, call) => (isOpen(turn.state.phase) ? handle(turn, call) : notNow("no-work"));
}

export function onTask(handle: (turn: Turn, task: TaskState, call: Call) => Notice | null): Handler {
  return whileOpen((turn, call) => {
    if (!turn.state.locked) return notNow("not-approved");
    const task = findTask(turn.state, call.values.task ?? null);
    return task ? handle(turn, task, call) : { kind: "unknown-task", id: call.values.task ?? "" };
  });
}
