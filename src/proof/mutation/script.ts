import type { Node } from "@babel/types";
import { childNodes, parseScript } from "../source/parse.ts";
import type { Breakage, Mutable, Routine, Site } from "./site.ts";

/** Gives a value of the same type that no correct test accepts. It is written for any version of the language. */
const WRONG = `
function briefwrightWrong(value, depth) {
  var next = function (part) { return depth > 3 ? part : briefwrightWrong(part, (depth || 0) + 1); };
  if (typeof value === "number") return isFinite(value) ? -7919.25 - Math.abs(value) * 3 : 7919;
  if (typeof value === "bigint") return value + BigInt(7919);
  if (typeof value === "string") return "\\u2205" + value.length;
  if (typeof value === "boolean") return !value;
  if (value === null || value === undefined) return depth ? value : 7919;
  if (value instanceof Promise) return value.then(function (result) { return briefwrightWrong(result, depth); });
  if (value instanceof RegExp) return /(?!)/;
  if (value instanceof Date) return new Date(+value + 7919e8);
  if (value instanceof Map || value instanceof Set) return new value.constructor();
  if (Array.isArray(value)) return value.length ? value.slice(1).map(next) : [7919];
  if (typeof value !== "object") return value;
  var kind = Object.getPrototypeOf(value);
  if (kind && Object.getPrototypeOf(kind)) return Object.create(kind);
  var copy = {};
  for (var key in value) copy[key] = next(value[key]);
  return copy;
}
`;

const FUNCTION = /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/;
const LITERAL = /^(Numeric|String|Boolean|RegExp|BigInt|Template)Literal$/;
/** Breaking these stops the module from loading, which says nothing about the tests. */
const WIRING = /^(module\.exports|exports\b|super\(|Object\.defineProperty\(exports|require\()/;
const NO_VALUES = /^(Import|ExportAll|TS(?!As|Satisfies|NonNull|Module|Parameter)|TaggedTemplate|Decorator|Directive)/;

function nameOf(node: Node, parent: Node): string {
  const holder = "id" in node && node.id ? node : "key" in node ? node : parent;
  const name = "id" in holder ? holder.id : "key" in holder ? holder.key : "left" in holder ? holder.left : null;
  const last = name?.type === "MemberExpression" ? name.property : name;
  return last?.type === "Identifier" ? last.name : "";
}

function throwsAtOnce(node: Node): boolean {
  return node.type === "ThrowStatement" || (node.type === "BlockStatement" && node.body.some(throwsAtOnce));
}

function isValue(node: Node, parent: Node): boolean {
  if (parent.type === "CallExpression" && parent.callee.type === "Import") return false;
  if (parent.type === "CallExpression" && parent.callee.type === "Identifier" && parent.callee.name === "require")
    return false;
  const isName = ("key" in parent && parent.key === node) || /^(Export(?!Default)|JSXAttribute)/.test(parent.type);
  return LITERAL.test(node.type) && !isName;
}

export function mutableScript(path: string, text: string): Mutable | null {
  const file = parseScript(path, text);
  if (!file) return null;
  const sites: Site[] = [];
  const routines: Routine[] = [];
  const add = (breakage: Breakage, { start, end }: Node, before: string, after: string): void => {
    sites.push({ breakage, start: start ?? 0, end: end ?? 0, before, after });
  };
  const spoil = (breakage: Breakage, node: Node): void => {
    add(breakage, node, node.type.startsWith("JSX") ? " (null && (" : " briefwrightWrong((", "))");
  };
  const spoilResult = (node: Node): void => {
    spoil("results", node);
    // What a returned call does may matter, and not what it gives.
    const call = node.type === "AwaitExpression" ? node.argument : node;
    const given = call.type === "CallExpression" ? call.arguments : [];
    for (const argument of given) if (argument.type !== "SpreadElement") spoil("arguments", argument);
  };
  const pending: [Node, Node][] = [[file.program, file]];
  for (let entry = pending.pop(); entry; entry = pending.pop()) {
    const [node, parent] = entry;
    if (NO_VALUES.test(node.type)) continue;
    if (FUNCTION.test(node.type) && "body" in node && node.body && !Array.isArray(node.body)) {
      const { body } = node;
      routines.push({ name: nameOf(node, parent), start: node.start ?? 0, end: node.end ?? 0 });
      if (body.type !== "BlockStatement") spoilResult(body);
      else if (body.body[0])
        add("reach", { ...body, start: body.body[0].start, end: (body.end ?? 1) - 1 }, "throw 0;", "");
    }
    if ((node.type === "ReturnStatement" || node.type === "YieldExpression") && node.argument)
      spoilResult(node.argument);
    const isEffect =
      node.type === "ExpressionStatement" && !WIRING.test(text.slice(node.start ?? 0, (node.start ?? 0) + 40));
    if (isEffect || node.type === "ThrowStatement") add("effects", node, "{if(0)", "}");
    if (node.type === "IfStatement" || node.type === "ConditionalExpression") {
      add("never", node.test, "(false&&(", "))");
      if (!throwsAtOnce(node.consequent)) add("inverted", node.test, "(!(", "))");
    }
    if (node.type === "VariableDeclarator" && node.init?.type === "BinaryExpression") spoil("constants", node.init);
    if (isValue(node, parent)) spoil("constants", node);
    for (const child of childNodes(node)) pending.push([child, node]);
  }
  // A type checker in the same command must not be what notices.
  const finish = (broken: string): string => broken.replace(/^(#!.*\n)?/, "$1// @ts-nocheck\n") + WRONG;
  return { sites, routines, finish };
}
