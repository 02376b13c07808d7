import { isCheckable, isExactEdit, type Statement } from "./statements.ts";
import * as cues from "./text/cues.ts";
import { countMatches, countWords } from "./text/words.ts";
import { isCorrectedBy, isObserved } from "./work-type.ts";

/** What a text gives its reader, each from 0 to 1. */
export interface Signals {
  /** It explains itself in its own words. */
  detail: number;
  /** It says what should happen, in a way that can be checked. */
  outcome: number;
  /** It shows values or code. */
  example: number;
  /** It says how to see the present behaviour. */
  reproduction: number;
  /** It says what happens today. */
  present: number;
  /** It pastes an error or a stack trace. */
  trace: number;
  /** It names the cause, or the fix. */
  diagnosis: number;
  /** Much of it is exact edits, such as "rename `a` to `b`". */
  edit: number;
  /** It names things in the code. */
  names: number;
  /** It says what is left out or must not change. */
  limits: number;
  /** It names a platform or a version. */
  platform: number;
  /** It hedges, asks, or names qualities without a measure. */
  doubt: number;
  /** It leans on links and other issues. */
  elsewhere: number;
}

/** From 0 towards 1, reaching one half at `half`: the first example tells more than the tenth. */
function saturate(amount: number, half: number): number {
  return amount / (amount + half);
}

/** Independent reasons to be sure, combined: each closes its share of the remaining gap. */
export function anyOf(...reasons: number[]): number {
  return 1 - reasons.reduce((gap, reason) => gap * (1 - reason), 1);
}

function sum<Item>(items: Item[], amount: (item: Item) => number | boolean): number {
  return items.reduce((total, item) => total + Number(amount(item)), 0);
}

function resultPrecision(statement: Statement): number {
  const { text, form, heading } = statement;
  if (form === "code") return heading === "expected" || heading === "example" || cues.EXPECTATION.test(text) ? 2 : 0;
  // "It returns 1 instead of 2" and a title with "should" say what is wanted, though neither can stand as a criterion.
  if (statement.place === "intent" && cues.CONTRAST.test(text) && cues.LITERAL.test(text)) return 2;
  if (statement.place === "goal" && /\b(?:should|must)\b/i.test(text) && cues.NAME.test(text)) return 1;
  if (statement.place === "goal" && cues.LITERAL.test(text) && !cues.HEDGE.test(text)) return 1;
  if (!isCheckable(statement)) return statement.place === "criteria" && /[:：]$/.test(text) ? 1 : 0;
  if (cues.HEDGE.test(text)) return 0.25;
  const isExact = [cues.LITERAL, cues.INTERFACE, /\bexpect|^(?:when|if) .{1,200}, /i].some((each) => each.test(text));
  if (heading === "expected" || heading === "criteria" || isExact) return 2;
  return cues.EMPTY_DEMAND.test(text) && countWords(text) < 10 ? 0.25 : 1;
}

export function readSignals(all: Statement[]): Signals {
  // Saying a thing twice makes it no clearer.
  const statements = [...new Map(all.map((statement) => [statement.text, statement])).values()];
  const prose = statements.filter(({ form, heading }) => form !== "code" && heading !== "setting");
  const code = statements.filter(({ form, heading }) => form === "code" && heading !== "setting");
  const linked = prose.map(({ text }) => text).join("\n");
  const text = linked.replace(new RegExp(cues.POINTER, "g"), "");
  const words = countWords(text);
  const codeLines = sum(code, (block) => block.text.split("\n").length);
  const steps = sum(statements, ({ form, heading }) => (heading === "steps" ? 2 : form === "step"));
  const corrections = prose.filter((each, index) => isCorrectedBy(each, prose[index + 1])).length;
  const observations = prose.filter((each) => each.place === "intent" && isObserved(each)).length;
  const doubts = countMatches(text, cues.HEDGE) + countMatches(text, cues.VAGUE) + countMatches(text, /[?？](?!\S)/);
  const perHundredWords = (amount: number): number => (100 * amount) / (words + 20);
  return {
    detail: saturate(words, 40),
    outcome: saturate(sum(statements, resultPrecision), 1.5),
    example: saturate(countMatches(text, cues.LITERAL) + codeLines, 4),
    reproduction: saturate(
      steps + observations + Math.min(codeLines, 8) / 2 + sum(prose, ({ text }) => describesTrigger(text)),
      1,
    ),
    present: saturate(
      sum(statements, ({ text, heading }) => (heading === "actual" ? 4 : describesPresent(text))) +
        4 * corrections +
        2 * observations,
      1,
    ),
    trace: Number(statements.some(({ text }) => cues.TRACE.test(text))),
    diagnosis: saturate(countMatches(text, cues.DIAGNOSIS), 1),
    edit: Math.min(1, (3 * sum(prose, isExactEdit)) / (prose.length + 1)),
    names: saturate(countMatches(text, cues.NAME), 3),
    limits: saturate(
      sum(statements, ({ place }) => place === "constraints" || place === "non_goals"),
      0.5,
    ),
    platform: saturate(
      sum(statements, ({ text, heading }) => heading === "setting" || cues.PLATFORM.test(text)),
      1,
    ),
    doubt: saturate(perHundredWords(doubts), 4),
    elsewhere: saturate(perHundredWords(countMatches(linked, cues.POINTER)), 4),
  };
}

function describesPresent(text: string): boolean {
  return cues.PRESENT.test(text) || cues.BROKEN.test(text);
}

/** "When I save an empty form…", or a call with its values. */
function describesTrigger(text: string): boolean {
  const isFirstHand = /\b(?:when|if|after) (?:i|you|we) /i.test(text) && countWords(text) >= 8;
  const isSteps = text
    .split(/, (?:and |then )?| and | then /, 20)
    .some((clause) => cues.opensWith(cues.ACTION, clause));
  return isFirstHand || /`[^`\n]{0,80}[( ][^`\n]{1,80}`/.test(text) || isSteps;
}
