import { oneLine } from "../../text/clean.ts";
import { clip } from "../../text/visible-text.ts";
import { parseComment } from "../commands/parse.ts";
import type { ReviewThread, ThreadComment } from "../facts.ts";
import { isByWriters } from "../senders.ts";
import type { Turn } from "../turn.ts";

/** Of all threads together. It bounds the state and the prompt. */
const MOST_CHARACTERS = 200_000;
const HUNK_LINES = 12;

/** What of a pull request's open threads an agent gets, and what it does not. */
export interface GatheredThreads {
  sent: { thread: ReviewThread; text: string; writersWords: string }[];
  leftOut: { byOthers: number; bots: string[]; forLength: number };
}

function isBotWanted({ facts }: Turn, bot: string, request: string): boolean {
  const name = (login: string): string => login.toLowerCase().replace(/\[bot]$/, "");
  const words: string[] = request.toLowerCase().match(/[\w-]{3,}/g) ?? [];
  const isNamed = words.some((word) => /^bots?$/.test(word) || (word.length >= 6 && name(bot).startsWith(word)));
  return isNamed || words.includes(name(bot)) || facts.config.review_bots.map(name).includes(name(bot));
}

/** A command's own text counts, and the command does not. */
function wordsOf({ body }: ThreadComment): string {
  const { words, invocations } = parseComment(body, [], { isUnderWay: true });
  return [words, ...invocations.map(({ values }) => values.text)].filter(Boolean).join("\n");
}

export function describeThread({ id, path, line, hunk, lastAnswer }: ReviewThread, comments: ThreadComment[]): string {
  const [first, ...replies] = comments;
  const quoted = hunk.split("\n").slice(-HUNK_LINES);
  return [
    `- Thread ${id}, by ${first?.author ?? first?.bot}, at ${path}${line ? `:${line}` : ""}: ${first ? wordsOf(first) : ""}`,
    ...replies.map((reply) => `  Reply by ${reply.author ?? reply.bot}: ${wordsOf(reply) || "Do that."}`),
    ...(lastAnswer ? [`  It is still open, but may need nothing more. We last answered: ${oneLine(lastAnswer)}`] : []),
    "  It is about the last line of this hunk:",
    ...quoted.map((text) => `      ${clip(text, 300)}`),
  ].join("\n");
}

/** Writers' comments, and those of a bot that the config names, that `request` names or that a writer has answered. */
export function trustedComments(turn: Turn, { comments }: ReviewThread, request: string): ThreadComment[] {
  const isAnswered = comments.some((comment) => isByWriters(turn, comment));
  return comments.filter((comment) =>
    comment.bot === null ? isByWriters(turn, comment) : isAnswered || isBotWanted(turn, comment.bot, request),
  );
}

export function gatherThreads(turn: Turn, threads: ReviewThread[], request: string): GatheredThreads {
  const gathered: GatheredThreads = { sent: [], leftOut: { byOthers: 0, bots: [], forLength: 0 } };
  const { sent, leftOut } = gathered;
  let room = MOST_CHARACTERS;
  for (const thread of threads.filter(({ isResolved }) => !isResolved)) {
    const trusted = trustedComments(turn, thread, request);
    for (const { bot } of thread.comments.filter((comment) => !trusted.includes(comment))) {
      if (bot === null) leftOut.byOthers++;
      else if (!leftOut.bots.includes(bot)) leftOut.bots.push(bot);
    }
    if (trusted.length === 0) continue;
    const text = describeThread(thread, trusted);
    if (text.length > room || thread.isCut) leftOut.forLength++;
    if (text.length > room) continue;
    room -= text.length;
    const writers = trusted.filter(({ bot }) => bot === null);
    sent.push({ thread, text, writersWords: writers.map(wordsOf).join("\n") });
  }
  return gathered;
}
