import { asAscii } from "../../text/ascii.ts";
import { fencesByLine, isQuoteLine } from "../../text/markdown/forgiving.ts";
import { maskSpans } from "../../text/markdown/spans.ts";
import type { Question } from "../state.ts";
import { ACTION, opensWith } from "../text/cues.ts";
import { isAlike, shareIn, stems } from "../text/words.ts";
import { withoutMailParts } from "./email.ts";
import { plainPicks, readPicks } from "./picks.ts";

/** A stretch of a reply, and the index of the question that its writer tied it to. */
export interface Piece {
  question: number | null;
  text: string;
}

const NUMBER =
  /(?:^(?:[-*] )?|(?<=[\s,;/])|(?<=\d[a-f]))[*_(]{0,3}(?:(?:question |q|#|問|问题) ?)?([1-9])(?!\d|[.,:]\d)[*_]{0,2}( ?[.):=]| ?[-–—→](?= |[a-f]\b))?[*_]{0,2}/gi;
const COPIED = /^[\s>]{0,12}(?:[-*] |\d\. )?(?:\[(.)\] )?(?:\**([a-f])\)\** )?(.*)$/i;
const THIS_ONE = /^(?:(?:this|that)(?: one)?|yes|\+1|👍|\^{1,3})?(?:,? please)?[.!]?$/iu;
const MOST_PIECES = 20;
const SHORT_ANSWER = /^ (?:yes|no|ok|idk|skip|not sure|i don['’]?t know)\b/i;

/** The question, or the option, that a quotation or a line repeats. An option's piece is its letter. */
function repeated(line: string, questions: Question[]): Piece | null {
  const [, box, letter, text = ""] = COPIED.exec(line) ?? [];
  const words = stems(text.replace(/_?\(\p{L}+\)_?\s*$/u, ""));
  const found = questions.flatMap(({ text: asked, options }, question) => {
    if (!letter && isAlike(asked, text)) return { question, text: "" };
    return options.flatMap((option, index) => {
      const own = "abcdef".charAt(index);
      // After its letter, the start of an option is enough.
      const isWhole = letter ? letter.toLowerCase() === own : shareIn(stems(option), words) === 1;
      return isWhole && shareIn(words, stems(option)) === 1 ? { question, text: box === " " ? "" : own } : [];
    });
  });
  return found.length === 1 ? (found[0] ?? null) : null;
}

/** A quotation ties what follows to its question. With no more than "this one", a quoted option is picked. */
function afterQuotation(quoted: string[], said: string, questions: Question[]): Piece {
  const found = quoted.flatMap((line) => repeated(line, questions) ?? []);
  const [only] = found;
  if (only?.text && found.length === 1 && THIS_ONE.test(said)) return only;
  const words = stems(quoted.join(" "));
  const [question = null, other] = questions.flatMap(({ text, options }, index) =>
    words.size >= 2 && shareIn(words, stems([text, ...options, "recommended b c"].join(" "))) >= 0.8 ? index : [],
  );
  return { question: other === undefined ? question : null, text: "" };
}

function leadingNumber(line: string): number {
  return Number(/^\s{0,8}(\d{1,2})[.)]? /.exec(asAscii(line.slice(0, 14)))?.[1] ?? 0);
}

/** The lines that belong to a numbered list of the person's own, such as steps to reproduce. */
function ownListLines(lines: string[], questions: Question[]): Set<number> {
  const runs: number[][] = [];
  for (const [index, line] of lines.entries()) {
    const run = runs.at(-1);
    const number = leadingNumber(line);
    if (run && number === run.length + 1 && !readPicks(line.replace(/^\s*\S+/, ""), 6)) run.push(index);
    else if (number === 1) runs.push([index]);
  }
  const isOwnList = (run: number[]): boolean => {
    const before = lines.slice(0, run[0]).map(asAscii);
    const items = run.map((index) => (lines[index] ?? "").replace(/^\s*\S+ /, ""));
    if (run.length < 2 || readPicks(items[0] ?? "", 6)) return false;
    const isSteps =
      questions[0]?.topic === "reproduction" && items.slice(0, 2).every((item) => opensWith(ACTION, item));
    const isNested = before.some((line) => /^\W{0,3}q?1[.):a-f]/i.test(line));
    return run.length > questions.length || isSteps || isNested || /steps.{0,20}:$/i.test(before.at(-1) ?? "");
  };
  return new Set(runs.slice(0, 20).filter(isOwnList).flat());
}

function appendToLast(pieces: Piece[], text: string): void {
  const last = pieces.at(-1);
  if (last) last.text += text;
}

/** Cuts a line at each question number. Inside a sentence, a number counts only with a mark or an option after it. */
function splitLine(line: string, questions: Question[], isInNumberedReply: boolean): Piece[] {
  const plain = asAscii(line);
  const withoutCode = maskSpans(plain, "\0");
  const pieces: Piece[] = [{ question: null, text: "" }];
  let start = 0;
  for (const match of plain.matchAll(NUMBER)) {
    const question = Number(match[1]) - 1;
    const end = match.index + match[0].length;
    const after = plain.slice(end, end + 60);
    const options = questions[question]?.options.length;
    const current = pieces.at(-1)?.question ?? null;
    const isInCode = withoutCode[match.index] === "\0";
    if (options === undefined || question === current || isInCode || pieces.length > MOST_PIECES) continue;
    const isPick = readPicks(after.replace(/^([a-f])(?=\d| )/i, "$1,"), options) !== null;
    const isMarked = match[2] !== undefined || /^\W{0,3}[q問问]/i.test(match[0]) || /[①-⑨]/.test(line[end - 1] ?? "");
    const followsOn = current !== null && question > current;
    const isShortAnswer = SHORT_ANSWER.test(after);
    const opensLine = isMarked || isShortAnswer || (isInNumberedReply && after.startsWith(" "));
    // "up to 2. Then" ends a sentence, where "yes, 2. no" starts an answer.
    const endsSentence = match[2] === "." && !/[.,;] ?$/.test(plain.slice(match.index - 2, match.index));
    const opensMidLine = followsOn && (isShortAnswer || (isMarked && !endsSentence));
    const isAnswer = match.index === 0 ? opensLine : opensMidLine;
    if (!isPick && !isAnswer) continue;
    appendToLast(pieces, line.slice(start, match.index));
    pieces.push({ question, text: "" });
    start = end;
    // "1a takes…" picks an option, where "1: a user takes…" does not.
    if (isPick && /^a /i.test(after)) {
      appendToLast(pieces, "a,");
      start++;
    }
  }
  appendToLast(pieces, line.slice(start));
  return pieces;
}

/** Splits a reply by the numbers and quotations in it. All of the person's own text is in the pieces. */
export function splitReply(text: string, questions: Question[]): Piece[] {
  const lines = withoutMailParts(text);
  const ownList = ownListLines(lines, questions);
  const isNumbered = new Set(lines.map(leadingNumber).filter((number) => questions[number - 1])).size > 1;
  const pieces: Piece[] = [{ question: null, text: "" }];
  const quoted: string[] = [];
  const fences = fencesByLine(lines);
  const append = (line: string): void => appendToLast(pieces, `\n${line}`);
  for (const [index, line] of lines.entries()) {
    // "1. ```" answers the first question with code.
    const isInCode = fences[index] !== undefined && !(fences[index].first === index && leadingNumber(line) > 0);
    if (!isInCode && isQuoteLine(line)) {
      quoted.push(line);
      continue;
    }
    if (quoted.length > 0 && line.trim()) {
      pieces.push(afterQuotation(quoted.splice(0), line.trim(), questions));
      if (pieces.at(-1)?.text) continue;
    }
    if (isInCode || ownList.has(index)) {
      append(line);
      continue;
    }
    const copied = repeated(line, questions);
    if (copied) {
      pieces.push(copied, ...(copied.text ? [{ question: null, text: "" }] : []));
      continue;
    }
    const [lead, ...numbered] = splitLine(plainPicks(line.trim()), questions, isNumbered);
    append(numbered.length > 0 ? (lead?.text ?? "") : line);
    pieces.push(...numbered);
  }
  pieces.push(afterQuotation(quoted, "", questions));
  return pieces.map((piece) => ({ ...piece, text: piece.text.trim() })).filter((piece) => piece.text !== "");
}
