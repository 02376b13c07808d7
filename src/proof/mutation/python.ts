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

export function mutablePython(_path: string, text: string): Mutable | null {
  const tree = parsePython(text);
  if (!tree) return null;
  const sites: Site[] = [];
  const routines: Routine[] = [];
  const add = (breakage: Breakage, { from, to }: { from: number; to: number }, before: string, after = ""): void => {
    sites.push({ breakage, start: from, end: to, before, after });
  };
  const startsLine = ({ from }: SyntaxNode): boolean =>
    text.slice(text.lastIndexOf("\n", from - 1) + 1, from).trim() === "";
  const pending = [tree.topNode];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (
      isDocstring(node) ||
      (node.name === "AssignStatement" && /^__(all|slots)__/.test(text.slice(node.from, node.to)))
    )
      continue;
    const children = partsOf(node);
    const [, second] = children;
    if (/^(Function|Class)Definition$/.test(node.name)) {
      const name = node.getChild("VariableName");
      routines.push({ name: name ? text.slice(name.from, name.to) : "", start: node.from, end: node.to });
    }
    if (node.name === "Body" && node.parent?.name === "FunctionDefinition") {
      const first = children.find((child) => child.name.endsWith("Statement") && !isDocstring(child));
      const indent = first && text.slice(text.lastIndexOf("\n", first.from) + 1, first.from);
      if (first && startsLine(first)) add("reach", { from: first.from, to: node.to }, `raise SystemError\n${indent}`);
    }
    if (/^(Return|Yield)Statement$/.test(node.name) && second && second.name !== "from")
      add(
        "results",
        { from: second.from, to: children.findLast(({ name }) => name !== "Comment")?.to ?? node.to },
        " briefwright_wrong((",
        "))",
      );
    // What a returned call does may matter, and not what it gives.
    const given =
      node.name === "ReturnStatement" && second?.name === "CallExpression" ? second.getChild("ArgList") : null;
    for (const argument of given ? partsOf(given) : []) {
      const isPlain =
        /^[(,]$/.test(argument.prevSibling?.name ?? "") && /^[,)]$/.test(argument.nextSibling?.name ?? "");
      if (isPlain) add("arguments", argument, " briefwright_wrong(", ")");
    }
    if (node.name === "BinaryExpression" && node.prevSibling?.name === "AssignOp")
      add("constants", node, " briefwright_wrong(", ")");
    const setsPart = node.name === "AssignStatement" && node.firstChild?.name === "MemberExpression";
    if ((EFFECT.test(node.name) || setsPart) && startsLine(node)) add("effects", node, "if 0: ");
    for (const condition of node.name === "IfStatement" ? children : []) {
      if (!/^(el)?if$/.test(condition.prevSibling?.name ?? "") || text.startsWith("__name__", condition.from)) continue;
      add("never", condition, " (False and (", "))");
      if (!condition.nextSibling?.getChild("RaiseStatement")) add("inverted", condition, " (not (", "))");
    }
    if (LITERAL.test(node.name) && !text.startsWith("__main__", node.from + 1))
      add("constants", node, " briefwright_wrong(", ")");
    if (!NO_VALUES.test(node.name)) pending.push(...children);
  }
  // Nothing but a docstring may come before imports from __future__, and nothing before them is ever broken.
  const futures = partsOf(tree.topNode).findLast(({ from }) => text.startsWith("from __future__", from));
  const at = futures ? text.indexOf("\n", futures.to) + 1 : (/^#!.*\n/.exec(text)?.[0].length ?? 0);
  return { sites, routines, finish: (broken) => broken.slice(0, at) + WRONG + broken.slice(at) };
}
