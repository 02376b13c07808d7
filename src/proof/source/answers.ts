import type { Language } from "../languages/language.ts";
import { argumentsOf, child, descendants, isConstant, notFunction, type Syntax } from "./syntax.ts";

/** One of the ways in which a function ends. */
export interface Answer {
  /** A `throw`, or a `return` of this value alone. */
  statement: Syntax;
  /** Where it is written. */
  node: Syntax;
  /** An error, a constant, or a parameter as it came: nothing is worked out. */
  isFixed: boolean;
}

/** The names of the parameters that a caller fills, in order. One that is no plain name is empty. */
export function parametersOf(routine: Syntax): string[] {
  return child(routine, 0)
    .children.map((node) => (node.kind === "default" ? child(node, 0) : node))
    .map(({ kind, text }) => (kind === "name" ? text : ""))
    .filter((name, index) => index > 0 || !/\b(self|cls|this)$/.test(name));
}

/** The values among which an expression chooses. */
function alternativesIn(node: Syntax): Syntax[] {
  const { kind, children } = node;
  if (kind === "conditional_expression") return [child(node, 0), child(node, 2)].flatMap(alternativesIn);
  if (["choice", "if", "switch"].includes(kind)) return children.slice(1).flatMap(alternativesIn);
  if (kind === "match_block") return children.flatMap(alternativesIn);
  if (["block", "tail", "match_arm"].includes(kind)) return children.slice(-1).flatMap(alternativesIn);
  // These are answers of their own.
  return kind === "return" || kind === "throw" ? [] : [node];
}

export function isWrittenOut(node: Syntax): boolean {
  if (node.kind === "call") return /^(Ok|Some)$/.test(child(node, 0).text) && argumentsOf(node).every(isWrittenOut);
  if (node.kind === "name") return node.text === "None";
  return isConstant(node) || (/^(list|object|pair|operator)$/.test(node.kind) && node.children.every(isWrittenOut));
}

export function answersOf(routine: Syntax, language: Language): Answer[] {
  const parameters = parametersOf(routine);
  const isGiven = (node: Syntax) => node.kind === "name" && parameters.includes(node.text);
  const isFixed = (statement: Syntax) =>
    language.returnsError(statement) ||
    // Go passes a failure on in its last result.
    (statement.children.length > 1 && statement.children.at(-1)?.text === "err") ||
    statement.children.every((value) => isWrittenOut(value) || isGiven(value));
  return descendants(child(routine, 1), notFunction).flatMap((node): Answer[] => {
    if (node.kind === "throw") return [{ statement: node, node, isFixed: true }];
    if (node.kind !== "return") return [];
    const values = node.children.length === 1 ? alternativesIn(child(node, 0)) : null;
    if (!values || values[0] === child(node, 0)) return [{ statement: node, node, isFixed: isFixed(node) }];
    return values.map((value) => {
      const statement = { ...node, children: [value] };
      return { statement, node: value, isFixed: isFixed(statement) };
    });
  });
}

/** The condition of an `if` or a choice, and what it chooses between. */
export function branchesOf(node: Syntax): { condition: Syntax; branches: Syntax[] } | null {
  if (node.kind === "conditional_expression")
    return { condition: child(node, 1), branches: [child(node, 0), child(node, 2)] };
  return ["if", "choice"].includes(node.kind) ? { condition: child(node, 0), branches: node.children.slice(1) } : null;
}
