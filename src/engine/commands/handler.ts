import { nextStep } from "../../views/next-step.ts";
import { notNowMessage, unknownTaskMessage } from "../../views/replies.ts";
import { findTask, isOpen, type TaskState } from "../state.ts";
import type { Turn } from "../turn.ts";
import type { Invocation } from "./parse.ts";

export interface Call extends Invocation {
  sender: string;
  /** Null when the command came as a label. */
  commentId: number | null;
}

/** Returns the reply, or null when a reaction and the status comment say enough. */
export type Handler = (turn: Turn, call: Call) => string | null;

export const ISSUE_CLOSED = "This issue is closed. Reopen it, then send the command again.";

/** Declines a command, and says what would help instead. */
export function notNow({ state, facts }: Turn, reason: string): string {
  return notNowMessage(reason, nextStep(state, facts));
}

export function whileOpen(handle: Handler): Handler {
  return (turn, call) =>
    isOpen(turn.state.phase) ? handle(turn, call) : notNow(turn, "No work is under way on this issue.");
}

export function onTask(handle: (turn: Turn, task: TaskState, call: Call) => string | null): Handler {
  return whileOpen((turn, call) => {
    if (!turn.state.locked) return notNow(turn, "No plan has been approved yet.");
    const task = findTask(turn.state, call.values.task ?? null);
    return task ? handle(turn, task, call) : unknownTaskMessage(call.values.task ?? "", turn.state.tasks);
  });
}
