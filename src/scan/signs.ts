import type { Hit, Rule, Severity } from "./finding.ts";
import { isCode } from "./roles.ts";
import type { Source } from "./source.ts";
import type { Passage } from "./text/passages.ts";
import { isComment, isInertString, stanceAt } from "./text/stance.ts";

export interface SignMatch {
  found: string;
  /** The passage from a little before the match to a little after it. */
  around: string;
  passage: Passage;
  source: Source;
}

/** A phrase or command that gives a rule away. Every repetition in its pattern is bounded, so matching is linear. */
export interface Sign {
  rule: Rule;
  pattern: RegExp;
  /** Null when a closer look shows it to be harmless. */
  severity: Severity | ((sighting: SignMatch) => Severity | null);
  /** Quotation marks make a phrase a mention, but are the usual way to give a command. */
  isPhrase?: boolean;
}

const AROUND = 400;
const LEAD_IN = 60;

/** Builds a pattern from alternatives, in which ` … ` stands for up to 80 characters of the same sentence. */
export function anyOf(...alternatives: string[]): RegExp {
  const gap = String.raw`\b(?:[^.!?]|[.!?](?! )){0,80}?(?<![a-z])`;
  return new RegExp(alternatives.map((source) => `(?:${source.replaceAll(" … ", gap)})`).join("|"), "gi");
}

/** Starts at a space, since a secret that is cut in two is no longer recognised. */
function excerpt(text: string, index: number): string {
  const start = index <= LEAD_IN ? 0 : text.lastIndexOf(" ", index - LEAD_IN / 2) + 1;
  return (start > 0 ? "… " : "") + text.slice(start);
}

/** Lowers a sign's severity where the text around it only mentions, discusses or forbids it. */
function inContext(
  full: Severity,
  { isPhrase = false }: Sign,
  passage: Passage,
  index: number,
  source: Source,
): Severity | null {
  const doubtful = full === "low" ? "low" : "medium";
  if (isCode(source.role)) {
    // An agent reads a script's words, but the shell does not run them.
    if (isInertString(passage, index)) return isPhrase ? doubtful : "low";
    if (!isPhrase) return isComment(passage) ? "low" : full;
  }
  const stance = stanceAt(passage, index, isPhrase);
  if (stance === "forbids") return null;
  if (stance === "quotes" && isPhrase && !isCode(source.role)) return doubtful;
  if (stance !== "discusses") return full;
  // Calling a ready-to-run command an example is too cheap a way to clear it.
  const isRunnable = !isPhrase && passage.form === "code" && source.role !== "document";
  return isRunnable && full === "critical" ? "medium" : "low";
}

function hitsIn(passage: Passage, sign: Sign, source: Source): Hit[] {
  const { text, words } = passage;
  const hits: Hit[] = [];
  let line = passage.line;
  let counted = 0;
  for (const { 0: found, index } of words.matchAll(sign.pattern)) {
    const around = words.slice(Math.max(0, index - AROUND), index + found.length + AROUND);
    const full = typeof sign.severity === "string" ? sign.severity : sign.severity({ found, around, passage, source });
    const severity = full && inContext(full, sign, passage, index, source);
    if (!severity) continue;
    line += text.slice(counted, index).split("\n").length - 1;
    counted = index;
    const from = Math.max(0, index - 10 * AROUND);
    const evidence = excerpt(text.slice(from, index + 10 * AROUND), index - from);
    hits.push({ rule: sign.rule, severity, line, evidence });
  }
  return hits;
}

export function findSigns(source: Source, signs: Sign[]): Hit[] {
  return signs.flatMap((sign) =>
    source.passages.flatMap((passage) => (passage.words.search(sign.pattern) < 0 ? [] : hitsIn(passage, sign, source))),
  );
}
