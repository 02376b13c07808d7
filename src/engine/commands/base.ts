import { issueOfBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../effects.ts";
import { STATE_BRANCH } from "../names.ts";
import { isWritingDocuments } from "../runs.ts";
import { update } from "../transitions.ts";
import { emit, record, say, type Turn } from "../turn.ts";
import { type Handler, notNow } from "./handler.ts";

/** Until a plan is approved the feature's branch holds only documents, so it can start again from another base. */
export function mayChangeBase(turn: Turn): boolean {
  const { locked, phase } = turn.state;
  return !locked && phase !== "done" && phase !== "cancelled" && !isWritingDocuments(turn);
}

export const base: Handler = (turn, { sender, values }) => {
  const branch = values.branch ?? "";
  if (!mayChangeBase(turn)) return notNow(isWritingDocuments(turn) ? "being-rewritten" : "base-too-late");
  if (branch === STATE_BRANCH || issueOfBranch(branch) !== null) return { kind: "no-such-base", branch };
  emit(turn, { type: "change-base", branch, by: sender });
  return null;
};

export function afterChangingBase(
  turn: Turn,
  { branch, by }: EffectOf<"change-base">,
  result: ResultOf<"change-base">,
): void {
  const { state } = turn;
  if (!result) return say(turn, { kind: "no-such-base", branch });
  const hasPlan = state.seen.plan !== null;
  say(turn, { kind: "base-changed", branch, hasPlan, oldHead: state.head });
  // What was shown, and what was tried, was about the other base.
  update(state, { base: branch, followed: result.baseHead, head: result.sha, rehearsal: null, reshow: hasPlan });
  record(turn, { kind: "decision", by, text: `Set the base to ${branch}.` });
}
