import type { Insertion, Source } from "../languages/language.ts";
import {
  argumentsOf,
  child,
  isConstant,
  meaning,
  mentions,
  type Syntax,
  spelling,
  unwrapped,
} from "../source/syntax.ts";

/**
 * The ways in which code is broken on purpose. They go wrong quietly: a test that only calls the code would notice a
 * crash, but not a wrong answer.
 */
export const BREAKAGES = {
  results: "wrong return values",
  effects: "statements left out",
  never: "conditions made false",
  inverted: "conditions inverted",
  constants: "values changed",
  arguments: "wrong arguments passed on",
};
export type Breakage = keyof typeof BREAKAGES;

/** A node of the product's code, with what is around it. */
export interface Spot {
  node: Syntax;
  parent: Spot | null;
  /** The function and the statement that it is in. A statement is in itself. */
  routine: Syntax | null;
  statement: Syntax | null;
}

/** Breaking these stops a module from loading or compiling, which says nothing about the tests. */
function isWiring(node: Syntax): boolean {
  if (node.forTests || /^(Import|Export|TS(?!Enum))|pattern$|^macro_definition$/.test(node.kind)) return true;
  if (node.kind === "if") return mentions(child(node, 0), /^__name__$/);
  return node.kind === "declare" && (node.text === "import" || /^__(all|slots)__$/.test(child(node, 0).text));
}

export function spotsIn({ tree }: Source): Spot[] {
  const spots: Spot[] = [];
  const visit = (node: Syntax, parent: Spot | null): void => {
    if (isWiring(node)) return;
    const routine = parent?.node.kind === "function" ? parent.node : (parent?.routine ?? null);
    const spot = {
      node,
      parent,
      routine,
      statement: parent?.node.kind === "block" ? node : (parent?.statement ?? null),
    };
    spots.push(spot);
    const hasDecorators = node.kind === "function" || node.kind === "class";
    for (const part of hasDecorators ? node.children.slice(0, 2) : node.children) visit(part, spot);
  };
  visit(tree, null);
  return spots;
}

export function isEditable({ start, end }: Syntax): boolean {
  return end > start;
}

/** A statement that is there for what it does, and that the code after it can be compiled without. */
export function isEffect({ node, parent, routine }: Spot): boolean {
  const isLast = node.kind === "tail" && (child(node, 0).kind === "assign" || parent?.parent?.node === routine);
  const step = isLast ? child(node, 0) : node;
  if (parent?.node.kind !== "block" || !/^(call|await|assign|delete|throw|operator|or-fail)$/.test(step.kind))
    return false;
  const isExport = /^(module\.)?exports\b|^Super$|^<Super>/.test(
    spelling(child(step, step.kind === "call" && meaning(step) === "Object.defineProperty" ? 1 : 0)),
  );
  return isEditable(node) && !isExport && (routine !== null || step.text !== "!");
}

export function plainArguments(call: Syntax): Syntax[] {
  const isPlain = (node: Syntax) => isEditable(node) && !/^(pair|spread|generator_expression)$/.test(node.kind);
  return call.text === "!" ? [] : argumentsOf(call).filter(isPlain);
}

function isValue({ node, parent }: Spot): boolean {
  const isComputed = node.kind === "operator" && parent?.node.kind === "declare";
  const isWritten = (isConstant(node) && !/^(null|undefined|\.\.\.)$/.test(node.text)) || node.kind === "template";
  return isEditable(node) && (isComputed || isWritten);
}

export interface Site {
  breakage: Breakage;
  /** What must be new for this to break new code. */
  node: Syntax;
  insertions: Insertion[];
}

/** The ways to break one node. */
export function sitesAt(spot: Spot, source: Source): Site[] {
  const { node, routine } = spot;
  const { breakers } = source.language;
  const sites: Site[] = [];
  const add = (breakage: Breakage, at: Syntax, insertions: Insertion[]) => {
    if (insertions.length > 0) sites.push({ breakage, node: at, insertions });
  };
  if (routine && (node.kind === "return" || node.kind === "yield")) {
    add("results", node, breakers.result(node, routine, source));
    // What a returned call does may matter, and not what it gives.
    for (const given of plainArguments(unwrapped(node))) add("arguments", given, breakers.value(given, source));
  }
  if (isEffect(spot)) add("effects", node, breakers.drop(node, source));
  if (node.kind === "if" || node.kind === "choice") {
    const [condition, branch] = [child(node, 0), child(node, 1)];
    add("never", condition, breakers.never(condition));
    // Any call would notice a refusal of all that is right.
    const refuses = branch.children.some((step) => step.kind === "throw" || source.language.returnsError(step));
    if (!refuses) add("inverted", condition, breakers.invert(condition));
  }
  if (isValue(spot)) add("constants", node, breakers.value(node, source));
  return sites;
}

export function withInsertions(text: string, all: Insertion[]): string {
  const distinct = [...new Map(all.map((insertion) => [JSON.stringify(insertion), insertion])).values()];
  const outerFirst = distinct.toSorted((first, second) => first.start - second.start || second.end - first.end);
  const pieces = [
    ...outerFirst.toReversed().map(({ end, after }) => ({ at: end, piece: after })),
    ...outerFirst.map(({ start, before }) => ({ at: start, piece: before })),
  ].sort((first, second) => first.at - second.at);
  let [result, position] = ["", 0];
  for (const { at, piece } of pieces) {
    result += text.slice(position, at) + piece;
    position = at;
  }
  return result + text.slice(position);
}
