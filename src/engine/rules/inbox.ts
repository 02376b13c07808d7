import type { Call } from "../commands/handler.ts";
import { type Invocation, parseComment } from "../commands/parse.ts";
import { commands } from "../commands/table.ts";
import { rerunChecks } from "../commands/verify.ts";
import type { Comment } from "../facts.ts";
import { PLAN_LABEL } from "../labels.ts";
import { commandsIn, explainLineComments, heardOn, placeOf, taskOfPull, unheardOn } from "../review/remarks.ts";
import { mayAnswer, mayWrite } from "../senders.ts";
import { hasBrief } from "../state.ts";
import { emit, say, sayOnce, type Turn } from "../turn.ts";
import { takeLateWords } from "./corrections.ts";
import { isFlood } from "./flood.ts";
import { takeReply } from "./interview.ts";

type Origin = Pick<Call, "commentId" | "from">;

/** False for bots, deleted accounts and anyone else that GitHub cannot place. */
function isPlaceable({ facts }: Turn, sender: string | null): sender is string {
  return sender !== null && (facts.canWrite.has(sender) || sender === facts.issue?.author);
}

/** The label has no comment to react to, and a review's text cannot be reacted to. */
function react(turn: Turn, { commentId, from }: Origin, content: "+1" | "confused"): void {
  const place = from?.remark.place;
  if (place === "review" && content === "+1") say(turn, { kind: "noted" }, from?.on);
  if (commentId === null || place === "review") return;
  emit(turn, { type: "react", comment: commentId, content, ...(place === "line" && { isOnLine: true }) });
}

function obey(turn: Turn, invocation: Invocation, sender: string | null, origin: Origin): void {
  const { facts } = turn;
  if (!isPlaceable(turn, sender)) return;
  const command = commands[invocation.name];
  const on = origin.from?.on;
  const isAllowed = { anyone: true, author: mayAnswer(turn, sender), write: mayWrite(turn, sender) }[command.who];
  if (!isAllowed) {
    if (!sayOnce(turn, `denied ${sender}`, { kind: "denied", sender }, on)) react(turn, origin, "confused");
    return;
  }
  const needsConfig = command.who !== "anyone" && invocation.name !== "cancel" && invocation.name !== "pause";
  if (needsConfig && facts.configErrors.length > 0)
    return say(turn, { kind: "config-errors", errors: facts.configErrors }, on);
  const reply = command.handle(turn, { ...invocation, ...origin, sender });
  if (reply) say(turn, reply, on);
  else react(turn, origin, "+1");
}

function obeyComment(turn: Turn, comment: Comment, invocations: Invocation[], from?: Call["from"]): void {
  const admitted = isPlaceable(turn, comment.author) ? invocations.filter(() => !isFlood(turn, comment)) : [];
  if (admitted.length > 0 && comment.editor !== null) say(turn, { kind: "edited-command" }, from?.on);
  else for (const invocation of admitted) obey(turn, invocation, comment.author, { commentId: comment.id, from });
}

function readComments(turn: Turn): boolean {
  const { state, facts } = turn;
  for (const comment of facts.issue?.comments ?? []) {
    if (comment.id <= state.cursor.comment) {
      if (String(comment.id) in state.replies) takeReply(turn, comment, parseComment(comment.body).words);
      continue;
    }
    const { invocations, words } = parseComment(
      comment.body,
      state.tasks.map(({ id }) => id),
      { isUnderWay: hasBrief(state) },
    );
    if (comment.author !== null && invocations.length > 0 && turn.effects.length > 0) return false;
    takeReply(turn, comment, words);
    takeLateWords(turn, comment, words, invocations.length > 0);
    obeyComment(turn, comment, invocations);
    state.cursor.comment = comment.id;
  }
  return true;
}

function readLabel(turn: Turn): boolean {
  const { state, facts } = turn;
  const label = facts.issue?.planLabel;
  if (!label || label.id === state.cursor.label) return true;
  if (turn.effects.length > 0) return false;
  state.cursor.label = label.id;
  state.labels = [...new Set([...state.labels, PLAN_LABEL])];
  obey(turn, { name: "plan", values: {} }, label.sender, { commentId: null });
  return true;
}

function readPulls(turn: Turn): boolean {
  const { state, facts } = turn;
  for (const [number, pull] of facts.pulls) {
    const heard = heardOn(state, number, pull, facts.wokenBy);
    if (pull.remarks.length > 0) state.heard[number] = heard;
    for (const remark of unheardOn(state, number, pull, facts.wokenBy)) {
      if (turn.effects.length > 0) return false;
      heard.push(remark.key);
      const from = { on: placeOf(number, remark), task: taskOfPull(state, pull)?.id ?? null, remark };
      obeyComment(turn, remark, commandsIn(state, pull, remark), from);
    }
  }
  explainLineComments(turn);
  return true;
}

/**
 * Reads what people have asked for, in order, and returns whether it got to the end. It stops at the first effect,
 * because the next command may depend on that effect's outcome.
 */
export function obeyInbox(turn: Turn): boolean {
  const { pressed } = turn.facts;
  if (pressed && mayWrite(turn, pressed.sender)) rerunChecks(turn, pressed.task);
  return readComments(turn) && readLabel(turn) && readPulls(turn);
}
