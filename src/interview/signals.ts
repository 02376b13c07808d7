import type { WorkType } from "../documents/brief.ts";
import { isCheckable, isUnsorted, type Statement } from "./statements.ts";
import * as cues from "./text/cues.ts";
import { countMatches, countWords } from "./text/words.ts";

export type Signals = ReturnType<typeof readSignals>;

/** From 0 towards 1, reaching one half at `half`: the first example tells more than the tenth. */
function saturate(amount: number, half: number): number {
  return amount / (amount + half);
}

/** Independent reasons to be sure, combined: each closes its share of the remaining gap. */
export function anyOf(...reasons: number[]): number {
  return 1 - reasons.reduce((gap, reason) => gap * (1 - reason), 1);
}

function sum<Item>(items: Item[], amount: (item: Item, index: number) => number | boolean): number {
  return items.reduce((total, item, index) => total + Number(amount(item, index)), 0);
}

/** How exactly a statement says what should happen, from 0 to 2. The title has no `previous`. */
function resultPrecision(statement: Statement, previous: Statement | undefined, type: WorkType | null): number {
  const { text, form, heading, section } = statement;
  const showsRequest = type === "feature" && previous && (cues.WISH.test(previous.text) || cues.asksFor(previous.text));
  if (form === "code")
    return heading === "expected" || heading === "example" || showsRequest || cues.EXPECTATION.test(text) ? 2 : 0;
  const hasValue = cues.LITERAL.test(text);
  // "It returns 1 instead of 2" says what is wanted, though it cannot stand as a criterion.
  if (section === null && hasValue && cues.CONTRAST.test(text)) return 2;
  if (section === "criteria" && /[:：]$/.test(text)) return 1;
  const isOpenText = section === null && isUnsorted(statement) && !text.endsWith("?");
  if (isOpenText && !previous) return Number(hasValue || (cues.WANTED.test(text) && cues.NAME.test(text)));
  // In a bug report a plain description of behaviour describes the fault. Elsewhere it says what is to be.
  const isListed = form !== "sentence" || previous?.section === "criteria";
  const isDescribed = isListed || cues.RESULT.test(text) || countMatches(text, cues.LITERAL) >= 2;
  const isAside = [cues.PRESENT, cues.BROKEN, cues.POINTER, cues.COMMENTARY, cues.LIMIT].some((cue) => cue.test(text));
  const isForeseen = !isAside && (heading === "request" || (type !== "bug" && isDescribed));
  const isWanted = section === "criteria" || (isOpenText && (isForeseen || cues.WANTED.test(text)));
  if (!isWanted || !isCheckable(statement)) return 0;
  if (cues.HEDGE.test(text) || /\b(?:I think|IMH?O)\b/.test(text)) return 0.25;
  return hasValue || heading === "expected" || heading === "criteria" || /\bexpect|^(?:when|if) /i.test(text) ? 2 : 1;
}

/** What a text gives its reader, each from 0 to 1. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types -- the object below is the type
export function readSignals(title: string, said: Statement[], type: WorkType | null) {
  const all: Statement[] = [{ text: title, form: "sentence", heading: null, section: null }, ...said];
  // Saying a thing twice makes it no clearer.
  const statements = [...new Map(all.map((statement) => [statement.text, statement])).values()];
  const prose = statements.filter(({ form, heading }) => form !== "code" && heading !== "setting");
  const code = statements.filter(({ form, heading }) => form === "code" && heading !== "setting");
  const linked = prose.map(({ text }) => text).join("\n");
  const text = linked.replace(new RegExp(cues.POINTER, "g"), "");
  const words = countWords(text);
  const codeLines = sum(code, (block) => block.text.split("\n").length);
  const steps = sum(statements, ({ form, heading }) => (heading === "steps" ? 2 : form === "step"));
  const corrections = sum(prose, (each, index) => cues.isCorrectedBy(each, prose[index + 1]));
  const observations = sum(prose, isObserved);
  const results = sum(statements, (each, index) => resultPrecision(each, statements[index - 1], type));
  const triggers = sum(prose, ({ text }) => describesTrigger(text));
  const isAboutToday = (line: string): boolean => cues.PRESENT.test(line) || cues.BROKEN.test(line);
  const faults = sum(statements, ({ text, heading }) => (heading === "actual" ? 4 : isAboutToday(text)));
  const edits = sum(prose, ({ text, section }) => section !== null && cues.EDIT.test(text));
  const limits = sum(prose, (each) => isLimit(each, type));
  const platforms = sum(statements, ({ text, heading }) => heading === "setting" || cues.PLATFORM.test(text));
  const doubts = countMatches(text, cues.HEDGE) + countMatches(text, cues.VAGUE) + countMatches(text, /[?？](?!\S)/);
  const perHundredWords = (amount: number): number => (100 * amount) / (words + 20);
  return {
    /** It explains itself in its own words. */
    detail: saturate(words, 40),
    /** It says what should happen, in a way that can be checked. */
    outcome: saturate(results, 1.5),
    /** It shows values or code. */
    example: saturate(countMatches(text, cues.LITERAL) + codeLines, 4),
    /** It says how to see the present behaviour. */
    reproduction: saturate(steps + observations + Math.min(codeLines, 8) / 2 + triggers, 1),
    /** It says what happens today. */
    present: saturate(faults + 4 * corrections + 2 * observations, 1),
    /** It pastes an error or a stack trace. */
    trace: Number(statements.some(({ text }) => cues.TRACE.test(text))),
    /** It names the cause, or the fix. */
    diagnosis: saturate(countMatches(text, cues.DIAGNOSIS), 1),
    /** Much of it is exact edits, such as "rename `a` to `b`". */
    edit: Math.min(1, (3 * edits) / (prose.length + 1)),
    /** It names things in the code. */
    names: saturate(countMatches(text, cues.NAME), 3),
    /** It says what is left out or must not change. */
    limits: saturate(limits, 0.5),
    /** It names a platform or a version. */
    platform: saturate(platforms, 1),
    /** It hedges, asks, or names qualities without a measure. */
    doubt: saturate(perHundredWords(doubts), 4),
    /** It leans on links and other issues. */
    elsewhere: saturate(perHundredWords(countMatches(linked, cues.POINTER)), 4),
  };
}

/** A result with its values, stated as a fact. */
function isObserved({ text, form, section }: Statement): boolean {
  return form === "sentence" && section === null && cues.RESULT.test(text) && cues.LITERAL.test(text);
}

/** In a bug report, "I keep getting errors" and "the value is unchanged" describe the fault. */
function isLimit({ text, section }: Statement, type: WorkType | null): boolean {
  return section === "constraints" || section === "non_goals" || (type !== "bug" && cues.LIMIT.test(text));
}

/** "When I save an empty form…", or a call with its values. */
function describesTrigger(text: string): boolean {
  const isFirstHand = /\b(?:when|if|after) (?:i|you|we) /i.test(text) && countWords(text) >= 8;
  const isSteps = text
    .split(/, (?:and |then )?| and | then /, 20)
    .some((clause) => cues.opensWith(cues.ACTION, clause));
  return isFirstHand || /`[^`\n]{0,80}[( ][^`\n]{1,80}`/.test(text) || isSteps;
}
