import type { Decision } from "../documents/decisions.ts";
import { clip } from "../text/visible-text.ts";
import type { EffectOf, Place } from "./effects.ts";
import type { Facts } from "./facts.ts";
import { fingerprint } from "./fingerprint.ts";
import type { Intent, NewIntent } from "./intents.ts";
import type { Notice, Problem } from "./notices.ts";
import type { State } from "./state.ts";
import { styled } from "./subjects.ts";
import { update } from "./transitions.ts";

/** One call of `decide`. Rules change `state`, which is a private copy, and add to `effects`. */
export interface Turn {
  state: State;
  facts: Facts;
  effects: Intent[];
}

export const BOT = "Briefwright";
const KEPT_NOTICES = 200;

export function emit(turn: Turn, effect: NewIntent): void {
  // A copy, so that what is said about a task is what held when the rule said it.
  turn.effects.push({ ...structuredClone(effect), id: `${turn.facts.nonce}-${turn.effects.length}` });
}

/** On the issue, unless `on` names a place on a pull request. */
export function say(turn: Turn, body: Notice, on?: Place): void {
  emit(turn, { type: "comment", body, ...(on && { on }) });
}

/** Returns whether this was the first time. */
export function noteOnce({ state }: Turn, key: string): boolean {
  if (state.said.includes(key)) return false;
  state.said = [...state.said, key].slice(-KEPT_NOTICES);
  return true;
}

export function sayOnce(turn: Turn, key: string, body: Notice, on?: Place): boolean {
  const isFirst = noteOnce(turn, key);
  if (isFirst) say(turn, body, on);
  return isFirst;
}

export function record(turn: Turn, decision: Omit<Decision, "at">): void {
  turn.state.log.push({ at: turn.facts.now, ...decision, text: clip(decision.text, 3000) });
}

/** Starts nothing more until a person has dealt with it. */
export function raiseProblem(turn: Turn, problem: Problem): void {
  const { state } = turn;
  const digest = fingerprint(problem);
  if (state.problem === null || state.problemKey?.digest !== digest) say(turn, { kind: "problem", problem });
  update(state, { problem, problemKey: { kind: problem.kind, digest } });
}

/** A small change gets small documents, so milestones alone start no log until the feature has several tasks. */
function takeLog({ state }: Turn): Decision[] {
  state.hasLog ||= state.log.some(({ kind }) => kind !== "milestone" || state.tasks.length > 1);
  return state.hasLog ? state.log.splice(0) : [];
}

/** Commits to the feature branch, taking the waiting log entries along. */
export function commit(turn: Turn, effect: Omit<EffectOf<"commit">, "type" | "id" | "log">): void {
  emit(turn, {
    type: "commit",
    ...effect,
    message: styled(turn, "docs", effect.message),
    log: takeLog(turn),
  });
}

/** The feature branch's head, unless something decided in this turn is about to move it. */
export function settledHead(turn: Turn): string | null {
  const isMoving = turn.effects.some(
    (effect) =>
      ["commit", "merge", "follow-default", "restore-branch", "change-base"].includes(effect.type) ||
      (effect.type === "publish" && effect.direct),
  );
  return isMoving ? null : (turn.facts.branch?.head ?? null);
}
