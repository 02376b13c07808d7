import type { WorkType } from "../documents/brief.ts";
import { isUntestable } from "../documents/lint/testable.ts";
import type { Place } from "./state.ts";
import * as cues from "./text/cues.ts";
import type { Heading } from "./text/headings.ts";
import { type Passage, readPassages } from "./text/passages.ts";
import { countMatches, countWords, cue } from "./text/words.ts";

/** A passage, and the part of the brief that it belongs to. */
export interface Statement extends Passage {
  place: Place;
}

const PLACE_UNDER: Partial<Record<Heading, Place>> = {
  steps: "intent",
  actual: "intent",
  setting: "intent",
  expected: "criteria",
  criteria: "criteria",
  non_goals: "non_goals",
  constraints: "constraints",
  preferences: "preferences",
  non_functional: "non_functional",
  contracts: "contracts",
  test_infrastructure: "test_infrastructure",
  prior_attempts: "prior_attempts",
  goal: "goal",
};

const CHANGE =
  cue(`add|allow|let|make|support|implement|create|remove|rename|replace|change|show|use|move|update|fix|build
  provide|expose|export|introduce|drop|extract|split|document`);

export function promisesResult({ text, form, heading }: Passage, type: WorkType): boolean {
  if (text.endsWith("?")) return false;
  if (cues.WANTED.test(text)) return true;
  // In a bug report, a plain description of behaviour describes the fault.
  if (type === "bug" || heading === "intent" || cues.PRESENT.test(text.replace(/instead of/gi, ""))) return false;
  const values = countMatches(text, cues.LITERAL);
  const isExample = heading === "example" || cues.EXAMPLE.test(text) || /→|->|=>/.test(text);
  const isConditional = /^(?:when|if|after|with|without|given)\b/i.test(text);
  return form !== "sentence" || cues.RESULT.test(text) || isConditional || values >= (isExample ? 1 : 2);
}

function placeOf(passage: Passage, type: WorkType, fallback: Place): Place {
  const { text, form, heading } = passage;
  const headed = heading && PLACE_UNDER[heading];
  if (form === "code") return headed && headed !== "criteria" ? headed : "intent";
  if (headed) return headed;
  if (cues.EXCLUDED.test(text) && !cues.WANTED.test(text)) return "non_goals";
  if (cues.TRIED.test(text) && type !== "bug") return "prior_attempts";
  if (cues.TEST_SETUP.test(text) && type !== "bug" && !cues.WANTED.test(text)) return "test_infrastructure";
  if (cues.PREFERENCE.test(text)) return "preferences";
  if (cues.LIMIT.test(text) && !cues.RESULT.test(text) && (type !== "bug" || cues.WANTED.test(text)))
    return "constraints";
  const isRequest = form === "sentence" && (cues.opensWith(CHANGE, text) || cues.WISH.test(text));
  if (isRequest && type !== "bug" && fallback === "intent" && !cues.EXAMPLE.test(text)) return "goal";
  return promisesResult(passage, type) ? "criteria" : fallback;
}

/** `fallback` takes what no heading or wording places: the place of the question, for an answer. */
export function readStatements(text: string, type: WorkType, fallback: Place = "intent"): Statement[] {
  return readPassages(text).map((passage) => ({ ...passage, place: placeOf(passage, type, fallback) }));
}

/** Whether a statement can serve as an acceptance criterion. One that ends in a colon only introduces something. */
export function isCheckable({ place, text, heading }: Statement): boolean {
  if (place !== "criteria" || /[:：]$/.test(text)) return false;
  const isLoose = cues.VAGUE.test(text) && !cues.LITERAL.test(text) && !cues.RESULT.test(text);
  const isFragment = heading === null && countWords(text) < 3 && !cues.LITERAL.test(text);
  return !isUntestable(text) && !isLoose && !isFragment;
}

const TYPE_CUES: [WorkType, RegExp][] = [
  ["docs", cue("docs?|documentation|document|readme|typos?|changelog")],
  ["refactor", cue("refactor*|clean up|cleanup|rename|extract|simplify|restructure")],
  ["chore", cue("chore|bump|upgrade|ci")],
];

export function workTypeOf(title: string, text: string): WorkType {
  const subject = title.replace(/^\W{0,3}(?:feat(?:ure)?(?: request)?|enh\w{0,9})\b\W{0,4}/i, "add ");
  const headings = new Set(readPassages(text).map(({ heading }) => heading));
  const isReport = headings.has("expected") && (headings.has("actual") || headings.has("steps"));
  if (/^\W{0,3}(?:bug|fix)\b/i.test(subject) && !/\btypos?\b/i.test(subject)) return "bug";
  const isRequest = cues.opensWith(CHANGE, subject);
  if (!isRequest && (isReport || cues.BROKEN.test(subject))) return "bug";
  const named = TYPE_CUES.find(([, pattern]) => pattern.test(subject.split(" ").slice(0, 3).join(" ")))?.[0];
  if (named || isRequest) return named ?? "feature";
  const hasFault = headings.has("actual") || /\b(?:Traceback|crash|bug\b|regression|reproduc)|[a-z]Error:/.test(text);
  return hasFault || (/\bexpected\b/i.test(text) && cues.PRESENT.test(text)) ? "bug" : "feature";
}
