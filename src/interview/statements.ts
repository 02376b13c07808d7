import type { WorkType } from "../documents/brief.ts";
import { isUntestable } from "../documents/lint/testable.ts";
import type { Place } from "./state.ts";
import * as cues from "./text/cues.ts";
import { type Passage, readPassages } from "./text/passages.ts";
import { countMatches, countWords, cue } from "./text/words.ts";

export interface Statement extends Passage {
  /** The part of the brief that its writer put it in, by a heading or in so many words. Null for all their other words. */
  section: Place | null;
}

export const LISTS = ["non_goals", "constraints", "preferences", "non_functional", "contracts"] as const;
const RULED_OUT = cue("(?:is|are) (?:out of scope|not in scope|a non-goal)|fuera de alcance|fora do escopo|対象外");
const BANNED = /^(?:please )?no (?:new dependenc|(?:code|api|schema|breaking) changes?\b)/i;
const PREFERENCE = cue("prefer*|ideally|i'd rather|we'd rather|nice to have|if possible|できれば|最好");
/** Uses of "should" and its kin that are about the writer, the work or the past, and demand nothing of the product. */
const NO_DEMAND =
  cue(`(?:i|we|you|one|someone|somebody|who) (?:\\w+ )?(?:should*|shouldn't|must|ought)|(?:has|have|needs?) to|supposed to
  (?:should|must) (?:\\w+ )?be (?:easy|simple|trivial|straightforward|fixed|closed|noted|enough|doable|missing|a bug|something)
  should (?:fix|do it|do the|help|suffice)|(?:as|than|is|the|an?|not|this) expected|expect(?:s|ing|ations?)|must have been
  (?:whether|if|unless|though|because|why|don't think) (?:\\w+ ){1,4}should`);

function withoutQuotes(text: string): string {
  return text.replace(/`[^`]*`|"[^"]*"|“[^”]*”/g, "it");
}

/** An input with its result, such as "`slug("A b")` returns `a-b`". */
export function isExampleOfUse({ text, heading }: Passage): boolean {
  const words = withoutQuotes(text);
  const hasResult = cues.RESULT.test(words) && countMatches(text, cues.LITERAL) >= 2;
  const isAboutToday = heading === "intent" || cues.PRESENT.test(words) || cues.COMMENTARY.test(words);
  return hasResult && !isAboutToday;
}

/** Whether no heading says what a passage is, as "Steps" or "Constraints" would. */
export function isUnsorted({ heading }: Passage): boolean {
  return heading === null || ["request", "example", "intent"].includes(heading);
}

export function statedSection(passage: Passage, examplesAreWanted = false): Place | null {
  const { text, form, heading, isBox } = passage;
  if (heading === "expected") return "criteria";
  if (form === "code") return null;
  if (heading === "criteria") return heading;
  if (!isUnsorted(passage)) return LISTS.find((section) => section === heading) ?? null;
  const words = withoutQuotes(text);
  if (/[?？]\W{0,2}$|^>/.test(text) || cues.HEDGE.test(words) || cues.TRACE.test(text) || PREFERENCE.test(text))
    return null;
  if (RULED_OUT.test(text)) return "non_goals";
  if (BANNED.test(text)) return "constraints";
  const demands = cues.WANTED.test(words.replace(new RegExp(NO_DEMAND, "gi"), ""));
  const isExact = cues.EDIT.test(text) || /^given\b.*\bthen\b/i.test(text);
  const isExample = examplesAreWanted && /^(?:\w+ ){0,2}`/.test(text) && isExampleOfUse(passage);
  return isBox || demands || isExact || isExample ? "criteria" : null;
}

export function readStatements(text: string, type: WorkType | null): Statement[] {
  const passages = readPassages(text);
  // Until something has been asked for, an example shows how things are today.
  const request = passages.findIndex((each) => each.heading === "request" || cues.asksFor(each.text));
  const wantsExampleAt = (index: number): boolean => type === "feature" && request >= 0 && index >= request;
  return passages.map((passage, index) => ({ ...passage, section: statedSection(passage, wantsExampleAt(index)) }));
}

/** Whether a passage can serve as an acceptance criterion. One that ends in a colon only introduces something. */
export function isCheckable({ text, heading }: Passage): boolean {
  const isLoose = cues.VAGUE.test(text) && !cues.LITERAL.test(text) && !cues.RESULT.test(text);
  const isFragment = heading === null && countWords(text) < 3 && !cues.LITERAL.test(text);
  return !/[:：]$/.test(text) && !isUntestable(text) && !isLoose && !isFragment;
}

export function hasCriterion({ statements }: { statements: Statement[] }): boolean {
  return statements.some((each) => each.section === "criteria" && isCheckable(each));
}
