import { parseComment } from "./commands/parse.ts";
import type { Comment } from "./facts.ts";
import type { Turn } from "./turn.ts";

/** How much of the discussion before `/brief` the interview reads. */
export const THREAD_LENGTH = 20;

export function mayWrite({ facts }: Turn, login: string | null): boolean {
  return login !== null && facts.canWrite.get(login) === true;
}

export function mayAnswer(turn: Turn, login: string | null): boolean {
  return mayWrite(turn, login) || (login !== null && login === turn.facts.issue?.author);
}

/** Whether a comment is wholly the words of the issue's author or of people with write access. */
export function isTrusted(turn: Turn, { author, editor }: Comment): boolean {
  return mayAnswer(turn, author) && (editor === null || mayAnswer(turn, editor));
}

/** Whether a comment is wholly the words of people with write access. */
export function isByWriters(turn: Turn, { author, editor }: Pick<Comment, "author" | "editor">): boolean {
  return mayWrite(turn, author) && (editor === null || mayWrite(turn, editor));
}

/** What the issue's author and people with write access said before the comment being handled. */
export function threadOf(turn: Turn): { author: string; text: string }[] {
  return (turn.facts.issue?.comments ?? [])
    .filter(({ id }) => id <= turn.state.cursor.comment)
    .slice(-THREAD_LENGTH)
    .filter((comment) => isTrusted(turn, comment))
    .map(({ author, body }) => ({ author: author ?? "", text: parseComment(body).words }))
    .filter(({ text }) => text !== "");
}
