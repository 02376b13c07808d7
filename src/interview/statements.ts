import type { WorkType } from "../documents/brief.ts";
import { isUntestable } from "../documents/lint/testable.ts";
import type { Place } from "./state.ts";
import * as cues from "./text/cues.ts";
import type { Heading } from "./text/headings.ts";
import { type Passage, readPassages } from "./text/passages.ts";
import { isExampleOfUse, statedSection } from "./text/stated.ts";
import { countMatches, countWords } from "./text/words.ts";
import { isCorrectedBy } from "./work-type.ts";

export interface Statement extends Passage {
  /** What it probably is. That is good enough for the score, but not for the brief. */
  place: Place;
  /** The part of the brief that its writer put it in, by a heading or in so many words. */
  section: Place | null;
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

/** "Rename `a` to `b`": an instruction that is its own criterion. */
export function isExactEdit({ text, form }: Passage): boolean {
  return form !== "code" && cues.EDIT.test(text) && !cues.HEDGE.test(text) && !text.endsWith("?");
}

function isInstruction({ text, form }: Passage): boolean {
  return form === "sentence" && (cues.opensWith(cues.CHANGE, text) || cues.IMPERATIVE.test(text));
}

function isRequest(passage: Passage): boolean {
  const { text, form } = passage;
  const isWish = cues.WISH.test(text) && !cues.RESULT.test(text.slice(0, text.search(cues.WISH)));
  return isInstruction(passage) || (form === "sentence" && isWish);
}

function promisesResult({ text, form, heading }: Passage, type: WorkType): boolean {
  if (text.endsWith("?")) return false;
  if (cues.WANTED.test(text)) return true;
  // In a bug report, a plain description of behaviour describes the fault.
  if (
    type === "bug" ||
    heading === "intent" ||
    cues.PRESENT.test(text.replace(/instead of|as (?:it does |it is |they do )?today/gi, ""))
  )
    return false;
  if (/^see /i.test(text)) return false;
  const values = countMatches(text, cues.LITERAL);
  const isExample = heading === "example" || cues.EXAMPLE.test(text) || /→|->|=>/.test(text);
  const isConditional = /^(?:when|if|after|with|without|given)\b/i.test(text);
  return form !== "sentence" || cues.RESULT.test(text) || isConditional || values >= (isExample ? 1 : 2);
}

/** In a bug report, "it should keep the comma" is the fix and "I keep getting errors" the fault. */
function isBugLimit(text: string): boolean {
  return !/\bkeep\b/i.test(text) && (cues.WANTED.test(text) || /^(?:please )?(?:no|don['’]t|do not) /i.test(text));
}

function placeOf(passage: Passage, type: WorkType, fallback: Place): Place {
  const { text, form, heading } = passage;
  const headed = heading && PLACE_UNDER[heading];
  if (form === "code") return headed && headed !== "criteria" ? headed : "intent";
  if (headed) return headed;
  if (cues.EXCLUDED.test(text) && !cues.WANTED.test(text)) return "non_goals";
  if (isExactEdit(passage) && !cues.LIMIT.test(text)) return "criteria";
  if (cues.TRIED.test(text) && type !== "bug") return "prior_attempts";
  if (cues.TEST_SETUP.test(text) && type !== "bug" && !cues.WANTED.test(text)) return "test_infrastructure";
  if (cues.PREFERENCE.test(text)) return "preferences";
  if (cues.LIMIT.test(text) && !cues.RESULT.test(text) && (type !== "bug" || isBugLimit(text))) return "constraints";
  const isGoal = isRequest(passage) && type !== "bug" && fallback === "intent";
  if (isGoal && !cues.EXAMPLE.test(text)) return "goal";
  if (promisesResult(passage, type)) return "criteria";
  return isGoal ? "goal" : fallback;
}

/** "Columns: id, date, total": once the request has begun, a plain statement about the product specifies it. */
function specifies({ text, form, heading }: Passage): boolean {
  if (form !== "sentence" || (heading !== null && heading !== "proposal") || /[?？:：]$/.test(text)) return false;
  const asides = [cues.PRESENT, cues.HEDGE, cues.POINTER, cues.COMMENTARY];
  return countWords(text) >= 4 && !asides.some((pattern) => pattern.test(text));
}

/** `fallback` takes what no heading or wording places: the place of the question, for an answer. */
export function readStatements(text: string, type: WorkType, fallback: Place = "intent"): Statement[] {
  const passages = readPassages(text).map((passage) => ({ ...passage, section: statedSection(passage) }));
  const places = passages.map((passage) => placeOf(passage, type, fallback));
  const firstRequest = passages.findIndex((passage, index) => places[index] === "goal" && isInstruction(passage));
  let hasBegun = false;
  return passages.map((passage, index): Statement => {
    const place = places[index] ?? fallback;
    // A complaint names results and values just as a criterion does, and must never become one.
    const isDescription = place === "criteria" && passage.form === "sentence" && !cues.WANTED.test(passage.text);
    const leadsIn =
      fallback === "intent" && ((!hasBegun && index < firstRequest) || cues.FIRST_HAND.test(passage.text));
    const isComplaint = passage.heading === null && (leadsIn || isCorrectedBy(passage, passages[index + 1]));
    if (isDescription && isComplaint && !isExactEdit(passage)) return { ...passage, place: "intent" };
    const showsRequest = passage.form === "code" && passage.heading === null && places[index - 1] === "goal";
    if (showsRequest && type === "feature" && !cues.TRACE.test(passage.text))
      return { ...passage, place, heading: "example" };
    hasBegun ||= place === "goal" || place === "criteria" || passage.heading === "proposal";
    const isDetail = hasBegun && type === "feature" && place === "intent" && specifies(passage);
    const isExample = hasBegun && type === "feature" && isExampleOfUse(passage);
    const section = passage.section ?? (isExample || isExactEdit(passage) ? "criteria" : null);
    return { ...passage, section, place: isDetail ? "criteria" : place };
  });
}

/** Whether a statement can serve as an acceptance criterion. One that ends in a colon only introduces something. */
export function isCheckable({ place, text, heading }: Statement): boolean {
  if (place !== "criteria" || /[:：]$/.test(text)) return false;
  const isLoose = cues.VAGUE.test(text) && !cues.LITERAL.test(text) && !cues.RESULT.test(text);
  const isFragment = heading === null && countWords(text) < 3 && !cues.LITERAL.test(text);
  return !isUntestable(text) && !isLoose && !isFragment;
}

export function hasCriterion({ statements }: { statements: Statement[] }): boolean {
  return statements.some((each) => each.section === "criteria" && isCheckable({ ...each, place: "criteria" }));
}
