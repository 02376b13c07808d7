import type { SyntaxNode } from "@lezer/common";
import { parsePython, partsOf } from "../source/parse.ts";
import type { Breakage, Mutable, Routine, Site } from "./site.ts";

/** Gives a value of the same type that no correct test accepts. */
const WRONG = `def briefwright_wrong(value, depth=0):
    import copy, numbers
    inner = lambda part: part if depth > 3 else briefwright_wrong(part, depth + 1)
    kind = type(value)
    if value is None: return None if depth else 7919
    if kind is bool: return not value
    if isinstance(value, numbers.Number): return -7919 - abs(value) * 3
    if kind is str: return "\\u2205" + str(len(value))
    if kind is bytes: return b"?" + bytes(len(value))
    if kind is tuple: return tuple(map(inner, value))
    if kind is list: return [inner(part) for part in value[1:]] if value else [7919]
    if kind is set: return value ^ {7919}
    if isinstance(value, dict): return {key: inner(part) for key, part in value.items()} or {7919: 0}
    if hasattr(value, "__dataclass_fields__") and hasattr(value, "__dict__") and not isinstance(value, type):
        value = copy.copy(value)
        value.__dict__.update({key: inner(part) for key, part in vars(value).items()})
        return value
    if hasattr(value, "__next__") and not hasattr(value, "read"): return map(inner, value)
    return value if callable(value) else object()
`;

function isDocstring(node: SyntaxNode): boolean {
  return node.name === "ExpressionStatement" && node.firstChild?.name === "String" && !node.firstChild.nextSibling;
}

const LITERAL = /^(Number|String|FormatString|ContinuedString|Boolean)$/;
const NO_VALUES = /^(ImportStatement|TypeDef|Decorator|\w*Pattern|ContinuedString|FormatString)$/;
const EFFECT = /^(Expression|Update|Raise|Delete)Statement$/;

function isSkipped(node: SyntaxNode, text: string): boolean {
  return (
    isDocstring(node) || (node.name === "AssignStatement" && /^__(all|slots)__/.test(text.slice(node.from, node.to)))
  );
}

/** What is on the node's line before it. */
function leadOf({ from }: SyntaxNode, text: string): string {
  return text.slice(text.lastIndexOf("\n", from - 1) + 1, from);
}

/** The arguments of a call that have no name, star or `for`. */
function plainArguments(call: SyntaxNode): SyntaxNode[] {
  const list = call.getChild("ArgList");
  return (list ? partsOf(list) : []).filter(
    ({ prevSibling, nextSibling }) => /^[(,]$/.test(prevSibling?.name ?? "") && /^[,)]$/.test(nextSibling?.name ?? ""),
  );
}

/** The ways to break this node itself. */
function sitesAt(node: SyntaxNode, parts: SyntaxNode[], text: string): Site[] {
  const sites: Site[] = [];
  const add = (breakage: Breakage, { from, to }: { from: number; to: number }, before: string, after = ""): void => {
    sites.push({ breakage, start: from, end: to, before, after });
  };
  const spoil = (breakage: Breakage, part: SyntaxNode): void => add(breakage, part, " briefwright_wrong(", ")");
  const startsLine = (part: SyntaxNode): boolean => leadOf(part, text).trim() === "";
  if (node.name === "Body" && node.parent?.name === "FunctionDefinition") {
    const first = parts.find((part) => part.name.endsWith("Statement") && !isDocstring(part));
    if (first && startsLine(first))
      add("reach", { from: first.from, to: node.to }, `raise SystemError\n${leadOf(first, text)}`);
  }
  const [, value] = parts;
  if (/^(Return|Yield)Statement$/.test(node.name) && value && value.name !== "from") {
    const { to } = parts.findLast(({ name }) => name !== "Comment") ?? node;
    add("results", { from: value.from, to }, " briefwright_wrong((", "))");
  }
  // What a returned call does may matter, and not what it gives.
  if (node.name === "ReturnStatement" && value?.name === "CallExpression")
    for (const argument of plainArguments(value)) spoil("arguments", argument);
  const setsPart = node.name === "AssignStatement" && node.firstChild?.name === "MemberExpression";
  if ((EFFECT.test(node.name) || setsPart) && startsLine(node)) add("effects", node, "if 0: ");
  for (const condition of node.name === "IfStatement" ? parts : []) {
    if (!/^(el)?if$/.test(condition.prevSibling?.name ?? "") || text.startsWith("__name__", condition.from)) continue;
    add("never", condition, " (False and (", "))");
    if (!condition.nextSibling?.getChild("RaiseStatement")) add("inverted", condition, " (not (", "))");
  }
  if (node.name === "BinaryExpression" && node.prevSibling?.name === "AssignOp") spoil("constants", node);
  if (LITERAL.test(node.name) && !text.startsWith("__main__", node.from + 1)) spoil("constants", node);
  return sites;
}

export function mutablePython(_path: string, text: string): Mutable | null {
  const tree = parsePython(text);
  if (!tree) return null;
  const sites: Site[] = [];
  const routines: Routine[] = [];
  const pending = [tree.topNode];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (isSkipped(node, text)) continue;
    if (/^(Function|Class)Definition$/.test(node.name)) {
      const name = node.getChild("VariableName");
      routines.push({ name: name ? text.slice(name.from, name.to) : "", start: node.from, end: node.to });
    }
    const parts = partsOf(node);
    sites.push(...sitesAt(node, parts, text));
    if (!NO_VALUES.test(node.name)) pending.push(...parts);
  }
  // Nothing but a docstring may come before imports from __future__, and nothing before them is ever broken.
  const futures = partsOf(tree.topNode).findLast(({ from }) => text.startsWith("from __future__", from));
  const at = futures ? text.indexOf("\n", futures.to) + 1 : (/^#!.*\n/.exec(text)?.[0].length ?? 0);
  return { sites, routines, finish: (broken) => broken.slice(0, at) + WRONG + broken.slice(at) };
}
