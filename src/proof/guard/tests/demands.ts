import type { Assertion } from "../../source/assertions.ts";
import { CHECKING_NAME, type Check, picksCase } from "../../source/checks.ts";
import { surplus } from "../../source/lists.ts";
import { argumentsOf, child, descendants, fingerprint, resolved, type Syntax, spelling } from "../../source/syntax.ts";
import { bypassed, type Problem } from "./hazards.ts";

/** Equal for checks that demand the same, whatever their messages say. */
export function printOf({ node, assertion }: Check): string {
  if (!assertion) return fingerprint(node);
  return `${assertion.check} ${assertion.strength} ${assertion.operands.map(fingerprint).join()}`;
}

/** What is being tested: the `total()` of `total() >= 3`. */
function subjectOf({ node, assertion }: Check): string {
  let subject = assertion?.operands[0] ?? node;
  while (subject.kind === "operator" && /^([=!<>]=*|!|not|in|is( not)?|&&|\|\||and|or)$/.test(subject.text))
    subject = child(subject, 0);
  return assertion ? fingerprint(subject) : spelling(node);
}

/** Checks that more than one value passes. */
const LOOSE = /^truthy$|not|defined|contain|match|like|greater|less|above|below|close|almost|instance|InDelta|In$/i;
const WILDCARD = /\b(any(thing)?|ANY|\w+Containing|approx|(Base)?Exception)\(|pair:(abs|rel|delta)\(/g;

function wildcardsIn(nodes: Syntax[]): number {
  return nodes.map(fingerprint).join().match(WILDCARD)?.length ?? 0;
}

/** A tolerance in decimal places, which `toBeCloseTo` takes last. */
function placesOf({ check, operands }: Assertion): number {
  const [, , places] = operands;
  const number = places?.text === "-" ? -Number(child(places, 0).text) : Number(places?.text ?? 2);
  return check === "toBeCloseTo" ? number : 0;
}

function isLooser(old: Assertion, now: Assertion): boolean {
  const isCircular = ({ operands: [actual, expected] }: Assertion) =>
    actual && expected && fingerprint(actual) === fingerprint(expected);
  if (wildcardsIn(now.operands) > wildcardsIn(old.operands) || (isCircular(now) && !isCircular(old))) return true;
  if (old.check === now.check)
    return (
      (now.strength === 1 && old.strength > 1) ||
      now.operands.length < old.operands.length ||
      placesOf(now) < placesOf(old)
    );
  // Linters ask for `assert done` in place of `assert done == True`.
  const isFlag = /^(true|false|null|undefined)$/.test(old.operands[1]?.text ?? "");
  const [condition] = now.operands;
  const isForOneCase = condition && /^(&&|\|\||and|or|!)$/.test(condition.text) && picksCase(condition);
  return old.check === "equal" && LOOSE.test(now.check) && !isFlag && !isForOneCase;
}

function isWeaker(old: Check, now: Check): boolean {
  if (old.assertion && now.assertion) return isLooser(old.assertion, now.assertion);
  const expectsError = /raises/i.test(spelling(old.node));
  // `raises(Error, work)` demands the same as `with raises(Error): work()`.
  const isDemand = (part: Syntax, index: number) =>
    index === 0 ||
    (/Regex/.test(spelling(old.node)) && index === 1) ||
    (part.kind === "pair" && /^(match|check)$/.test(part.text));
  const [before = [], after = []] = [old, now].map(({ node }) => argumentsOf(node).filter(isDemand));
  return expectsError && (after.length < before.length || wildcardsIn(after) > wildcardsIn(before));
}

/** A helper that is looser, and still compares with what its caller expects, has been taught to accept more. */
function stillExpects(old: Check, now: Check): boolean {
  const expected = old.assertion?.operands[1];
  return expected !== undefined && printOf(now).includes(fingerprint(expected));
}

/** Other calls count as checks only because they might be. */
function isSurelyCheck({ node, assertion }: Check): boolean {
  const name = spelling(node);
  return (
    assertion !== null ||
    (node.kind === "call" && CHECKING_NAME.test(name) && !/\.(unwrap\w*|expect)$|must/i.test(name))
  );
}

/**
 * How the new checks plainly demand less than the old: one is out of reach, or looser about the same thing, or gone with
 * nothing in its place. `arrived` are the prints of all checks that are new anywhere in the change.
 */
export function lesserChecks(
  before: Check[],
  after: Check[],
  arrived: Set<string>,
  line: number,
  isHelper = false,
): Problem | null {
  const [old = [], now = []] = [before, after].map((checks) => checks.filter(({ worth }) => worth === "real"));
  const withObstacles = (check: Check) => `${check.obstacles} ${printOf(check)}`;
  const changed = surplus(old, after, withObstacles);
  // A fake that throws an error that it was handed stands in for the product, and checks nothing.
  const injectsError = ({ node }: Check) =>
    node.kind === "throw" && child(node, 0).value !== undefined && child(node, 0).outer;
  for (const check of surplus(now, old, withObstacles).filter((one) => !injectsError(one))) {
    const isHindered = (other: Check) => other.worth !== "real" || other.obstacles > check.obstacles;
    const twin = [...changed, ...after.filter(({ worth }) => worth !== "real")].find(
      (other) => printOf(other) === printOf(check) && isHindered(other),
    );
    const what = "can now be passed over, or its failure swallowed";
    if (twin) return bypassed(twin.node.line, `is bypassed: the check at its old line ${check.node.line} ${what}`);
  }
  const gained = surplus(old, now, printOf);
  const unmatched = surplus(now, old, printOf).filter((check) => !arrived.has(printOf(check)));
  const lost: Check[] = [];
  for (const check of unmatched) {
    const heirs = gained.filter((other) => subjectOf(other) === subjectOf(check));
    const [heir] = heirs;
    if (heir && heirs.every((other) => isWeaker(check, other) && !(isHelper && stillExpects(check, other)))) {
      const what = `was weakened: the check at its old line ${check.node.line} now accepts more`;
      return { rule: "assertion-changed", line: heir.node.line, what };
    }
    if (!heir && isSurelyCheck(check)) lost.push(check);
  }
  const [first] = lost;
  if (!first || gained.length > 0) return null;
  return { rule: "assertion-changed", line, what: `has lost the check at its old line ${first.node.line}` };
}

/** The rows of the tables that a test is repeated for, or loops over. */
export function rowsIn(tables: Syntax[], steps: Syntax[]): string[] {
  const loops = steps
    .flatMap((step) => descendants(step))
    .flatMap((node) => {
      if (node.kind === "each") return [child(node, 1)];
      return node.kind === "call" && child(node, 0).text === "forEach" ? [child(child(node, 0), 0)] : [];
    });
  return [...tables, ...loops].flatMap((written) => {
    const table = resolved(written);
    // The table of `parametrize` comes after the names of its columns.
    const rows = table.kind === "call" && spelling(table).endsWith("parametrize") ? resolved(child(table, 2)) : table;
    return rows.kind === "list" || rows.kind === "object" ? rows.children.map(fingerprint) : [];
  });
}
