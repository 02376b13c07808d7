import { type Invocation, parseComment } from "../commands/parse.ts";
import { commands } from "../commands/table.ts";
import { rerunChecks } from "../commands/verify.ts";
import type { Comment } from "../facts.ts";
import { PLAN_LABEL } from "../labels.ts";
import { mayAnswer, mayWrite } from "../senders.ts";
import { emit, say, sayOnce, type Turn } from "../turn.ts";
import { takeLateWords } from "./corrections.ts";
import { isFlood } from "./flood.ts";
import { takeReply } from "./interview.ts";

/** False for bots, deleted accounts and anyone else that GitHub cannot place. */
function isPlaceable({ facts }: Turn, sender: string | null): sender is string {
  return sender !== null && (facts.canWrite.has(sender) || sender === facts.issue?.author);
}

/** `commentId` is null for the label, which has no comment to react to. */
function obey(turn: Turn, invocation: Invocation, sender: string | null, commentId: number | null): void {
  const { facts } = turn;
  if (!isPlaceable(turn, sender)) return;
  const command = commands[invocation.name];
  const react = (content: "+1" | "confused"): void => {
    if (commentId !== null) emit(turn, { type: "react", comment: commentId, content });
  };
  const isAllowed = { anyone: true, author: mayAnswer(turn, sender), write: mayWrite(turn, sender) }[command.who];
  if (!isAllowed) {
    if (!sayOnce(turn, `denied ${sender}`, { kind: "denied", sender })) react("confused");
    return;
  }
  const needsConfig = command.who !== "anyone" && invocation.name !== "cancel" && invocation.name !== "pause";
  if (needsConfig && facts.configErrors.length > 0) {
    say(turn, { kind: "config-errors", errors: facts.configErrors });
    return;
  }
  const reply = command.handle(turn, { ...invocation, sender, commentId });
  if (reply) say(turn, reply);
  else react("+1");
}

function read(turn: Turn, comment: Comment): void {
  const { invocations, words } = parseComment(
    comment.body,
    turn.state.tasks.map(({ id }) => id),
  );
  takeReply(turn, comment, words);
  takeLateWords(turn, comment, words, invocations.length > 0);
  const admitted = isPlaceable(turn, comment.author) ? invocations.filter(() => !isFlood(turn, comment)) : [];
  if (admitted.length > 0 && comment.editor !== null) say(turn, { kind: "edited-command" });
  else for (const invocation of admitted) obey(turn, invocation, comment.author, comment.id);
  turn.state.cursor.comment = comment.id;
}

/**
 * Reads what people have asked for, in order, and returns whether it got to the end. It stops at the first effect,
 * because the next command may depend on that effect's outcome.
 */
export function obeyInbox(turn: Turn): boolean {
  const { state, facts } = turn;
  const { comments = [], planLabel = null } = facts.issue ?? {};
  const taskIds = state.tasks.map(({ id }) => id);
  if (facts.pressed && mayWrite(turn, facts.pressed.sender)) rerunChecks(turn, facts.pressed.task);
  for (const comment of comments) {
    if (comment.id <= state.cursor.comment) {
      if (String(comment.id) in state.replies) takeReply(turn, comment, parseComment(comment.body).words);
      continue;
    }
    const hasCommand = comment.author !== null && parseComment(comment.body, taskIds).invocations.length > 0;
    if (hasCommand && turn.effects.length > 0) return false;
    read(turn, comment);
  }
  const isLabelNew = planLabel !== null && planLabel.id !== state.cursor.label;
  if (isLabelNew && turn.effects.length > 0) return false;
  if (isLabelNew) {
    state.cursor.label = planLabel.id;
    state.labels = [...new Set([...state.labels, PLAN_LABEL])];
    obey(turn, { name: "plan", values: {} }, planLabel.sender, null);
  }
  return true;
}
