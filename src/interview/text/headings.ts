import { countWords, cue } from "./words.ts";

/** The first that matches counts. */
const HEADINGS = {
  non_functional: cue("non.?functional"),
  non_goals: cue("non.?goals?|out of scope|not in scope|not included|fuera de alcance|hors périmètre|対象外|非目标"),
  criteria: cue(
    "acceptance|criteri*|done when|definition of done|requirements?|critères|akzeptanz*|受け入れ|完了条件|验收",
  ),
  expected: cue(
    "verification|how to (?:test|verify)|expect*|desired|esperad*|attendu*|erwartet*|ожида*|期待|预期|期望|기대",
  ),
  actual: cue("actual*|observed|current*|what happen*|got|obtenid*|obtenu|atual|tatsächlich*|фактич*|実際|实际|실제"),
  steps: cue("steps?|repro*|str|pasos|passos|étapes|schritte|шаги|再現|手順|复现|步骤|재현"),
  example: cue("examples?|usage|ejemplos?|exemplos?|exemples?|beispiel*|пример*|例"),
  constraints: cue("constraints?|limits|restric*|contraintes|einschränkungen|制約|约束"),
  preferences: cue("preferences?|nice to have"),
  prior_attempts: cue("prior attempts?|alternatives?|tried|workarounds?"),
  setting: cue("environment|versions?|system|platform|browser|os|entorno|環境|环境"),
  contracts: cue("interfaces?|api|contracts?|signatures?|endpoints?"),
  request: cue("solution|proposal|proposed|feature|goals?|objectives?|objetivo|objectif|ziel|目的|目标"),
  intent: cue("why|motivation|background|context|problem|intent|背景"),
};

/** What a heading says the text under it is. */
export type Heading = keyof typeof HEADINGS;

const MOST_WORDS = 6;

function headingNamed(label: string): Heading | null {
  const isMixed = /expect/i.test(label) && /actual|current|observed/i.test(label);
  if (countWords(label) > MOST_WORDS || isMixed) return null;
  return (Object.keys(HEADINGS) as Heading[]).find((heading) => HEADINGS[heading].test(label)) ?? null;
}

/** A line that is only a heading, or starts with a label such as "Expected:". `rest` is what follows the label. */
export function readHeading(line: string): { heading: Heading | null; rest: string } | null {
  const marked = /^#{1,6} +(\S.{0,200})$/.exec(line) ?? /^\*\*((?:[^*]|\*(?!\*)){1,200})\*\*[:：]?$/.exec(line);
  if (marked?.[1]) return { heading: headingNamed(marked[1]), rest: "" };
  const [start, label = ""] =
    /^[*_]{0,2}([^:：`*.,]{1,40})[*_]{0,2}(?::(?=[\s*_\u3040-\ud7af]|$)|：)[*_]{0,2}/.exec(line) ?? [];
  const rest = line.slice(start?.length).trim();
  const heading = start && countWords(label) <= (rest ? 3 : 4) ? headingNamed(label) : null;
  // "Browser: Firefox" needs its label to make sense.
  return heading ? { heading, rest: heading === "setting" && rest ? line : rest } : null;
}
