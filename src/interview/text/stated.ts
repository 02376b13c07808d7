import type { Place } from "../state.ts";
import * as cues from "./cues.ts";
import type { Passage } from "./passages.ts";
import { countMatches, cue } from "./words.ts";

const SECTIONS = ["non_goals", "criteria", "constraints", "preferences", "non_functional", "contracts"] as const;
const RULED_OUT = cue("(?:is|are) (?:out of scope|not in scope|a non-goal)|fuera de alcance|fora do escopo|対象外");
const BANNED = /^(?:please )?no (?:new dependenc|(?:code|api|schema|breaking) changes?\b)/i;
/** Uses of "should" and its kin that are about the writer, the work or the past, and demand nothing of the product. */
const NO_DEMAND =
  cue(`(?:i|we|you|one|someone|somebody|who) (?:\\w+ )?(?:should*|shouldn't|must|ought)|(?:has|have|needs?) to|supposed to
  (?:should|must) (?:\\w+ )?be (?:easy|simple|trivial|straightforward|fixed|closed|noted|enough|doable|missing|a bug|something)
  should (?:fix|do it|do the|help|suffice)|(?:as|than|is|the|an?|not|this) expected|expect(?:s|ing|ations?)|must have been
  (?:whether|if|unless) (?:\\w+ ){1,4}should`);

function withoutQuotes(text: string): string {
  return text.replace(/`[^`]*`|"[^"]*"|“[^”]*”/g, "it");
}

function isDoubtful({ text }: Passage): boolean {
  return (
    /[?？]\W{0,2}$|^>/.test(text) ||
    cues.HEDGE.test(withoutQuotes(text)) ||
    cues.TRACE.test(text) ||
    cues.PREFERENCE.test(text)
  );
}

function isOpenText({ heading }: Passage): boolean {
  return heading === null || ["proposal", "goal", "example", "intent"].includes(heading);
}

/** An input with its result, such as "`slug("A b")` returns `a-b`". In a request, that is a criterion as it stands. */
export function isExampleOfUse(passage: Passage): boolean {
  const { text, form, heading } = passage;
  if (form === "code" || heading === "intent" || !isOpenText(passage) || isDoubtful(passage)) return false;
  const words = withoutQuotes(text);
  const hasResult = (cues.RESULT.test(words) || /→|->|=>/.test(words)) && countMatches(text, cues.LITERAL) >= 2;
  return hasResult && /^(?:\w+ ){0,2}`/.test(text) && !cues.PRESENT.test(words) && !cues.COMMENTARY.test(words);
}

/** The section that a passage's writer gave it. Null leaves it where it is, among their other words. */
export function statedSection(passage: Passage): Place | null {
  const { text, form, heading, isBox } = passage;
  if (heading === "expected") return "criteria";
  if (form === "code") return null;
  const headed = SECTIONS.find((section) => section === heading);
  if (headed || !isOpenText(passage) || isDoubtful(passage)) return headed ?? null;
  if (RULED_OUT.test(text)) return "non_goals";
  if (BANNED.test(text)) return "constraints";
  const demands = cues.WANTED.test(withoutQuotes(text).replace(new RegExp(NO_DEMAND, "gi"), ""));
  return isBox || demands || /^given\b.*\bthen\b/i.test(text) ? "criteria" : null;
}
