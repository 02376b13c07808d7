import type { Hit, Rule, Severity } from "./finding.ts";
import type { Source } from "./source.ts";
import type { Passage } from "./text/passages.ts";
import { isInertCode, stanceAt } from "./text/stance.ts";

export interface Sighting {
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
  severity: Severity | ((sighting: Sighting) => Severity | null);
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

function hitsIn(passage: Passage, sign: Sign, source: Source): Hit[] {
  const { text, words } = passage;
  const hits: Hit[] = [];
  let [line, counted] = [passage.line, 0];
  for (const { 0: found, index } of words.matchAll(sign.pattern)) {
    const around = words.slice(Math.max(0, index - AROUND), index + found.length + AROUND);
    const full = typeof sign.severity === "string" ? sign.severity : sign.severity({ found, around, passage, source });
    if (!full) continue;
    const isScript = source.role === "script" || source.role === "hook";
    const stance = isScript && !sign.isPhrase && isInertCode(passage, index) ? "discusses" : stanceAt(passage, index);
    if (stance === "forbids") continue;
    const isMention = stance === "quotes" && sign.isPhrase && passage.form !== "code" && full !== "low";
    const severity = stance === "discusses" ? "low" : isMention ? "medium" : full;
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
