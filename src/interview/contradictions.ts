import type { Statement } from "./statements.ts";
import { LIMIT, WANTED } from "./text/cues.ts";
import { cue, shareIn, stems } from "./text/words.ts";

/** Two statements that cannot both hold, the earlier one first. */
export type Conflict = [string, string];

interface Claim {
  text: string;
  words: Set<string>;
  numbers: string[];
  isDenied: boolean;
  isExcluded: boolean;
}

const MOST_CLAIMS = 150;
const DENIAL = cue("not|no|never|cannot|(?:ca|do|does|wo|should|must)n't|nicht|kein*|pas|não|не|ない|不");
const CONDITION = cue("when|if|unless|only|except|default|for|while|until|after|before|without|with|other|otherwise");
const BOUND = cue("at most|at least|up to|max*|min*|limit*|within|under|expires?|time.?out|default*|per page|must be");
const OPPOSITES: [RegExp, string][] = [
  [/\bexclud/i, "includ"],
  [/\b(?:hide|hidden)\b/i, "show"],
  [/\bdisabl/i, "enabl"],
  [/\boptional\b/i, "required"],
  [/\bprivate\b/i, "public"],
  [/\bdescending\b/i, "ascending"],
  [/\boldest\b/i, "newest"],
  [/\basynchronous/i, "synchronous"],
];

function claimOf({ text, section }: Statement): Claim {
  const flips = OPPOSITES.filter(([word]) => word.test(text));
  const plain = flips.reduce((result, [word, opposite]) => result.replace(word, opposite), text);
  return {
    text,
    words: stems(plain.replace(/\bshown\b/i, "show").replace(/out of scope|not in scope|non-goals?/i, "")),
    numbers: text.match(/\d+(?:[.,]\d+)?/g) ?? [],
    isDenied: section === "non_goals" || (flips.length + Number(DENIAL.test(text))) % 2 === 1,
    isExcluded: section === "non_goals",
  };
}

/** Only near-identical wording counts. A needless question costs more than a conflict left to the later reviews. */
function contradict(first: Claim, second: Claim): boolean {
  const [small, large] = first.words.size <= second.words.size ? [first, second] : [second, first];
  if (small.words.size < 2 || shareIn(small.words, large.words) < 1) return false;
  const extraWords = large.words.size - small.words.size;
  const hasSameNumbers = first.numbers.join() === second.numbers.join();
  if (first.isDenied === second.isDenied) {
    const isOneBound = [first, second].every(({ numbers, text }) => numbers.length === 1 && BOUND.test(text));
    return extraWords === 0 && isOneBound && !hasSameNumbers;
  }
  if (small.isExcluded) return true;
  if (!hasSameNumbers) return false;
  const conditions = [first, second].map(({ text }) => CONDITION.exec(text)?.[0].toLowerCase());
  // A narrow ban beside a broad rule is an exception. A broad ban beside a narrow rule is a conflict.
  return conditions[0] === conditions[1] && (extraWords === 0 || (small.isDenied && extraWords <= 3));
}

/** The second stage. Descriptions of today's behaviour are left out: a bug report contradicts them on purpose. */
export function findConflicts(statements: Statement[]): Conflict[] {
  const isDemand = ({ section, form, text }: Statement): boolean =>
    form !== "code" && text.length <= 300 && (section !== null || WANTED.test(text) || LIMIT.test(text));
  const claims = statements
    .filter((statement) => statement.heading !== "actual" && isDemand(statement))
    .slice(-MOST_CLAIMS)
    .map(claimOf);
  return claims.flatMap((first, index) =>
    claims
      .slice(index + 1)
      .filter((second) => contradict(first, second))
      .map((second): Conflict => [first.text, second.text]),
  );
}
