import { withoutMailParts } from "../../interview/replies/email.ts";
import { readLateComment } from "../../interview/replies/late.ts";
import { startInterview } from "../../interview/state.ts";
import { clip } from "../../text/visible-text.ts";
import type { Comment } from "../facts.ts";
import { fingerprint } from "../fingerprint.ts";
import { isTrusted, mayWrite } from "../senders.ts";
import { boundedComments, CORRECTIONS_REQUEST, type Source } from "../source.ts";
import { isOpen } from "../state.ts";
import { emit, say, sayOnce, type Turn } from "../turn.ts";

// What is said on the issue once the brief is written. Before approval it is taken in; afterwards it takes an amendment.

const CORRECTION_LENGTH = 3000;
const MOST_CORRECTIONS = 10;

function readLinksIn(turn: Turn, text: string): void {
  const isAskedFor = turn.effects.some(({ type }) => type === "consult");
  if (/https?:\/\/|#\d/.test(text) && !isAskedFor) emit(turn, { type: "consult", skip: false, mayUseModel: false });
}

/** Starts the amendment that takes the waiting corrections in. Returns whether there were any. */
export function takeInCorrections({ state }: Turn): boolean {
  const corrections = state.source?.corrections.splice(0) ?? [];
  if (corrections.length > 0) state.refinements.push(CORRECTIONS_REQUEST + corrections.join("\n\n"));
  return corrections.length > 0;
}

function keepCorrection(turn: Turn, source: Source, text: string): void {
  const { corrections } = source;
  // The last one grows once there are many, so that the count which a planner reports still holds.
  const earlier = corrections.length < MOST_CORRECTIONS ? "" : `${corrections.pop()}\n\n`;
  corrections.push(clip(earlier + clip(text, CORRECTION_LENGTH), 5 * CORRECTION_LENGTH));
  readLinksIn(turn, text);
}

/** `words` is the comment without its commands. One that has a command gets that command's answer. */
export function takeLateWords(turn: Turn, comment: Comment, words: string, hasCommand: boolean): void {
  const { state } = turn;
  const { source } = state;
  if (!source || state.interview || !isOpen(state.phase) || !isTrusted(turn, comment)) return;
  const text = withoutMailParts(words).join("\n").trim();
  const reading = readLateComment(text, `${source.title}\n${source.body}`);
  // People who talk among themselves are told once for each plan, and not after every comment.
  const occasion = reading === "correction" ? text : [comment.author, state.seen.plan, Boolean(state.locked)];
  const once = `late ${fingerprint(occasion)}`;
  if (state.locked) {
    if (reading !== "talk" && !hasCommand) sayOnce(turn, once, { kind: "correction", next: "too-late" });
    return;
  }
  source.comments = boundedComments([...source.comments, { author: comment.author ?? "", text }]);
  if (reading === "unsure") readLinksIn(turn, text);
  if (reading === "unsure" && !hasCommand) sayOnce(turn, once, { kind: "correction", next: "unsure" });
  if (reading !== "correction") return;
  const isFirst = source.corrections.length === 0;
  keepCorrection(turn, source, `**${comment.author} added:**\n\n${text}`);
  if (hasCommand) return;
  // Only someone with write access may start what is paid for.
  const startsNow = state.phase === "approval" && mayWrite(turn, comment.author) && takeInCorrections(turn);
  if (startsNow || isFirst) say(turn, { kind: "correction", next: startsNow ? "amending" : "kept" });
}

/** Ticking a box or moving white space changes nothing that was asked for. */
function linesOf({ title, body }: Pick<Source, "title" | "body">): string[] {
  return [title, ...body.split("\n")].flatMap((line) => line.replace(/\[[xX]\]/, "[ ]").trim() || []);
}

function describeEdit(before: string[], after: string[]): string {
  const only = (lines: string[], other: string[], label: string): string[] => {
    const known = new Set(other);
    const quoted = lines.filter((line) => !known.has(line)).map((line) => `> ${line}`);
    return quoted.length > 0 ? [`**${label}:**\n\n${clip(quoted.join("\n"), CORRECTION_LENGTH / 2)}`] : [];
  };
  return [
    ...only(after, before, "The issue was edited, and now says"),
    ...only(before, after, "The issue no longer says"),
  ].join("\n\n");
}

export function followIssue(turn: Turn): void {
  const { state, facts } = turn;
  if (!facts.issue || !isOpen(state.phase)) return;
  const { title, body } = startInterview({ ...facts.issue, mode: state.mode, request: "", thread: [] });
  if (state.interview) {
    const isEdited = body !== state.interview.body;
    state.interview = { ...state.interview, title, body };
    if (isEdited) state.consult ??= "advance";
    return;
  }
  // An imported plan had no interview, and release 0.1 kept no copy.
  state.source ??= { title, body, comments: [], corrections: [], rulesBrief: null };
  const { source } = state;
  const edit = describeEdit(linesOf(source), linesOf({ title, body }));
  if (state.locked) {
    if (edit) sayOnce(turn, `late ${fingerprint(edit)}`, { kind: "correction", next: "too-late" });
    return;
  }
  state.source = { ...source, title, body };
  if (!edit) return;
  if (source.corrections.length === 0) say(turn, { kind: "correction", next: "kept" });
  keepCorrection(turn, source, edit);
}
