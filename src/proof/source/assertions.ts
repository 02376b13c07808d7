import {
  argumentsOf,
  chainOf,
  child,
  fingerprint,
  isConstant,
  isFalsy,
  meaning,
  resolved,
  type Syntax,
  syntax,
  unwrapped,
} from "./syntax.ts";

const FRAMEWORK =
  /^(assert(\/strict)?|test|vitest|@jest\/globals|chai|expect|mocha|ava|tap|tape|uvu(\/assert)?|bun:test|@playwright\/test|pytest|_pytest|unittest)$/;

export function isFramework(node: Syntax): boolean {
  return node.kind === "module" && FRAMEWORK.test(node.text);
}

export interface Assertion {
  /** `equal`, `truthy`, or the matcher's own name. */
  check: string;
  /** For `equal`: 1 converts types, 2 compares contents, 3 is strict. */
  strength: number;
  /** What is tested, then what is expected. No message. */
  operands: Syntax[];
  /** The `expect`, `assert`, `t` or `self` that it starts from. */
  root: Syntax;
}

const EQUALITY: [RegExp, number][] = [
  [/^(equals?|deepEqual|looseEqual|same|==)$/, 1],
  [/^(toEqual|assertEquals?|assert(List|Dict|Tuple|Set)Equal|to\.(eql|deep\.equal))$/, 2],
  [/^(strictEqual|deepStrictEqual|strictSame|toBe|toStrictEqual|is|assertIs|to\.(be\.)?(equal|eq)|===)$/, 3],
];
const TRUTHY = /^(assert|ok|truthy|assertTrue|toBeTruthy|to\.be\.ok)$/;
const CONTEXT_MATCHER =
  /^(ok|notOk|is|not|true|false|truthy|falsy|pass|fail|error|ifError|like|has|type|regex|snapshot|(not|doesNot|strict|deep|loose){0,3}(equals?|same|match|throws?|rejects?)(Async|Snapshot)?|resolves)$/i;
const TAKES_ONE = /^(assert(False|IsNone|IsNotNone)|notOk|ifError|false|falsy|true)$/;
const TAKES_TWO =
  /^(assert(Not)?(In|Equal|IsInstance|Regex)|assert(Greater|Less)(Equal)?|match|doesNotMatch|not\w*Equal)$/;

/** `floor` is the least strength that equality has here. */
export function classify(matcher: string, operands: Syntax[], root: Syntax, floor: number): Assertion {
  const first = operands[0] ?? syntax("nothing", "", root);
  if (TRUTHY.test(matcher)) {
    const compares = first.kind === "operator" && /^(===?|is)$/.test(first.text);
    return compares
      ? classify(first.text, first.children, root, floor)
      : { check: "truthy", strength: 0, operands: [first], root };
  }
  const level = EQUALITY.find(([names]) => names.test(matcher))?.[1];
  if (level === undefined) {
    const count = TAKES_ONE.test(matcher) ? 1 : TAKES_TWO.test(matcher) ? 2 : operands.length;
    return { check: matcher, strength: 0, operands: operands.slice(0, count), root };
  }
  const strength = Math.max(level, floor);
  const expected = resolved(operands[1] ?? first);
  // Python's `== True` also holds for 1.
  const isPlain = isConstant(expected) && (matcher.startsWith("to") || !/^(true|false)$/.test(expected.text));
  return { check: "equal", strength: strength === 2 && isPlain ? 3 : strength, operands: operands.slice(0, 2), root };
}

/** Reads one statement or expression as an assertion of node:assert, Jest, Vitest, Chai, tape, AVA, pytest or unittest. */
export function calledAssertion(statement: Syntax, floor: number): Assertion | null {
  const node = unwrapped(statement);
  if (node.kind !== "call" && node.kind !== "member") return null;
  const links = chainOf(node);
  const [root = node] = links;
  if (root.kind !== "name" && root.kind !== "module") return null;
  const names = links.filter(({ kind }) => kind === "member").map(({ text }) => text);
  // What handles the failure of an assertion is no part of it.
  if (names.at(-1) === "catch") return null;
  const calls = links.filter(({ kind }) => kind === "call");
  const origin = meaning(root);
  const subject = calls[0] && argumentsOf(calls[0])[0];
  if ((root.text === "expect" || /^[^<]*\.expect$/.test(origin)) && subject && names.length > 0) {
    if (links[1]?.kind !== "call" && !/^(soft|poll)$/.test(names[0] ?? "")) return null;
    return classify(names.join("."), [subject, ...calls.slice(1).flatMap(argumentsOf)], root, 0);
  }
  if (node.kind !== "call" || calls.length > 1) return null;
  const path = meaning(node);
  const matcher = names.at(-1) ?? (resolved(root).kind === "member" ? resolved(root).text : "assert");
  const isAssert = /^(chai\.)?assert\b/.test(path) || root.text === "assert" || names.at(-2) === "assert";
  const isMethod = root.text === "self" && names.length === 1 && matcher.startsWith("assert");
  const isContext = /^(t|tt|st|tap)$/.test(root.text) && names.length === 1 && CONTEXT_MATCHER.test(matcher);
  if (!isAssert && !isMethod && !isContext) return null;
  const isStrict = /^assert[/.]strict\b/.test(path) || (isContext && matcher.startsWith("equal"));
  return classify(matcher, argumentsOf(node), root, isStrict ? 3 : floor);
}

function isFixed(node: Syntax, depth = 0): boolean {
  const value = resolved(node);
  if (isConstant(value)) return true;
  // A named list or object may have been filled since it was made.
  const kinds = value === node ? ["operator", "list", "object", "pair"] : ["operator"];
  return depth < 6 && kinds.includes(value.kind) && value.children.every((part) => isFixed(part, depth + 1));
}

function isSameValue(first: Syntax, second: Syntax): boolean {
  if (resolved(first) === resolved(second)) return true;
  // Two calls that are written alike may still give different results.
  const print = fingerprint(first);
  return first.kind !== "await" && !print.includes("call:") && print === fingerprint(second);
}

function isSizeAndZero([size, bound]: Syntax[]): boolean {
  return size !== undefined && bound?.text === "0" && /(^len|\.length)$/.test(meaning(size));
}

/** `a || !a`. */
function isEitherWay(node: Syntax): boolean {
  const [left, right] = [child(node, 0), child(node, 1)];
  return right.kind === "operator" && /^(!|not)$/.test(right.text) && isSameValue(left, child(right, 0));
}

function isAlwaysTrue(node: Syntax): boolean {
  if (node.kind === "function" || (node.kind === "list" && node.children.length > 0)) return true;
  if (meaning(node) === "isinstance") return child(node, 2).text === "object";
  if (node.kind !== "operator") return isConstant(node) && !isFalsy(node);
  if (/^(\|\||or)$/.test(node.text)) return node.children.some(isAlwaysTrue) || isEitherWay(node);
  return node.text === ">=" && isSizeAndZero(node.children);
}

/** Whether it holds whatever the code under test does. `isSettled` rules out variables that callbacks assign. */
export function isTautology(
  { check, operands }: Assertion,
  isSettled: (name: Syntax) => boolean = () => true,
): boolean {
  const [actual, expected] = operands;
  if (check === "pass") return true;
  if (!actual || /fail|throw|reject|raises/i.test(check)) return false;
  if (check === "truthy" && isAlwaysTrue(actual)) return true;
  if (/^(toBeGreaterThanOrEqual|assertGreaterEqual)$/.test(check) && isSizeAndZero(operands)) return true;
  if (check === "equal" && expected && isSameValue(actual, expected)) return true;
  return (
    operands.every((operand) => isFixed(operand) && isSettled(operand)) && !(check === "truthy" && isFalsy(actual))
  );
}
