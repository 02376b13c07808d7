import type { WorkType } from "../documents/brief.ts";
import * as cues from "./text/cues.ts";
import { type Passage, readPassages } from "./text/passages.ts";
import { cue } from "./text/words.ts";

const TYPE_CUES: [WorkType, RegExp][] = [
  ["docs", cue("docs?|documentation|document|readme|typos?|changelog")],
  ["refactor", cue("refactor*|clean up|cleanup|rename|extract|simplify|restructure")],
  ["chore", cue("chore|bump|upgrade|ci")],
];

/** A form's own field for the kind of issue outweighs its headings, which are the same for all kinds. */
const DECLARED_REQUEST = /^(?:feature request|request a feature|feature|enhancement)\.?\s*$/im;
const FEATURE_HEADING = /^(?:#{1,6} |\*\*)(?!.*\bbug\b).{0,40}\bfeature\b/im;
const MISBEHAVES = cue("ignores|(?:is|are) ignored|drops|loses|throws|raises|instead of|unexpected*|no longer|never");

/** "It should return 5400", straight after a sentence that says what it does return. */
export function isCorrectedBy(passage: Passage, next: Passage | undefined): boolean {
  if (passage.form !== "sentence" || next?.form !== "sentence") return false;
  if (cues.WANTED.test(passage.text) || !cues.WANTED.test(next.text)) return false;
  const isObservation = cues.RESULT.test(passage.text) || /\bexpect/i.test(next.text);
  return isObservation && cues.CORRECTION.test(next.text) && !/\b(?:also|too|still|then)\b/i.test(next.text);
}

/** A result with its values, stated as a fact. */
export function isObserved({ text, form }: Passage): boolean {
  return form === "sentence" && cues.RESULT.test(text) && cues.LITERAL.test(text) && !cues.WANTED.test(text);
}

/** Nothing is asked for: the text tells what happened, and only then what should. */
function readsAsReport(title: string, passages: Passage[]): boolean {
  const asks = [title, ...passages.map(({ text }) => text)].some(
    (text) => cues.opensWith(cues.CHANGE, text) || cues.IMPERATIVE.test(text) || cues.WISH.test(text),
  );
  const before = passages[passages.findIndex(({ text }) => cues.WANTED.test(text)) - 1];
  return !asks && before !== undefined && isObserved(before) && !cues.PRESENT.test(before.text);
}

export function workTypeOf(title: string, text: string): WorkType {
  const subject = title
    .replace(/^\W{0,3}(?:feat(?:ure)?(?: request)?|enh\w{0,9})\b\W{0,4}/i, "add ")
    .replace(/^(?!bug|fix|docs?|chore|ci|refactor)\w{1,20}: (?=add|allow|support|use)/i, "");
  if (DECLARED_REQUEST.test(text)) return "feature";
  const passages = readPassages(text);
  const headings = new Set(passages.map(({ heading }) => heading));
  const isReport = headings.has("expected") && (headings.has("actual") || headings.has("steps"));
  if (/^\W{0,3}(?:bug|fix)\b/i.test(subject)) return /\btypos?\b/i.test(subject) ? "docs" : "bug";
  const isRequest = cues.opensWith(cues.CHANGE, subject);
  if (!isRequest && (isReport || cues.BROKEN.test(subject) || MISBEHAVES.test(subject))) return "bug";
  const named = TYPE_CUES.find(([, pattern]) => pattern.test(subject.split(" ").slice(0, 3).join(" ")))?.[0];
  if (named || isRequest || FEATURE_HEADING.test(text)) return named ?? "feature";
  const hasFault =
    headings.has("actual") ||
    headings.has("steps") ||
    /\b(?:get|got|getting|receive|see) (?:this|an?|the following) (?:error|exception)/i.test(text) ||
    readsAsReport(subject, passages) ||
    /\b(?:Traceback|crash|bug\b|regression|reproduc)|[a-z]Error:/.test(text) ||
    passages.some((passage, index) => isCorrectedBy(passage, passages[index + 1]));
  return hasFault || (/\bexpected\b/i.test(text) && cues.PRESENT.test(text)) ? "bug" : "feature";
}
