import { posix } from "node:path";
import type { Node } from "@babel/types";
import { SCRIPT_ENDING } from "../../source/roles.ts";
import type { Exports, Source } from "../language.ts";
import { childNodes, parseScript } from "./parse.ts";

function filesFor(path: string, module: string): string[] {
  if (!module.startsWith(".")) return [];
  const stem = posix.join(posix.dirname(path), module).replace(SCRIPT_ENDING, "");
  return [stem, `${stem}/index`].flatMap((base) =>
    "ts tsx js jsx mjs cjs mts cts".split(" ").map((end) => `${base}.${end}`),
  );
}

function nameOf(node: Node | null | undefined): string {
  if (node?.type === "Identifier") return node.name;
  if (node?.type === "StringLiteral") return node.value;
  if (node?.type !== "MemberExpression" || (node.computed && node.property.type !== "StringLiteral")) return "";
  return `${nameOf(node.object)}.${nameOf(node.property)}`;
}

function declaredNames(node: Node | null | undefined): string[] {
  if (!node) return [];
  if (node.type === "Identifier") return [node.name];
  if (node.type === "ObjectProperty") return declaredNames(node.value);
  if (node.type === "AssignmentPattern") return declaredNames(node.left);
  if ("id" in node) return declaredNames(node.id);
  return /^(VariableDeclaration|RestElement)$|Pattern$/.test(node.type) ? childNodes(node).flatMap(declaredNames) : [];
}

/** The shared tree has no types and no exports, so this reads Babel's own. */
export function exports({ path, text }: Source): Exports {
  const body: Node[] = parseScript(path, text)?.program.body ?? [];
  const found: Exports = { names: new Map(), wildcards: [] };
  const add = (name: string, node: Node) => found.names.set(name, node.loc?.start.line ?? 1);
  const passOn = (module: string, node: Node) =>
    found.wildcards.push({ files: filesFor(path, module), line: node.loc?.start.line ?? 1 });
  const values = new Map<string, Node | null | undefined>(
    body
      .flatMap((node) => (node.type === "VariableDeclaration" ? node.declarations : []))
      .map((d) => [nameOf(d.id), d.init]),
  );
  const addMembers = (value: Node): void => {
    if (value.type === "CallExpression" && nameOf(value.callee) === "require")
      passOn(nameOf(value.arguments[0]), value);
    else if (value.type === "CallExpression" && nameOf(value.callee).startsWith("Object."))
      value.arguments.forEach(addMembers);
    const object = values.get(nameOf(value)) ?? value;
    for (const member of object.type === "ObjectExpression" ? object.properties : []) {
      if (member.type !== "SpreadElement") add(nameOf(member.key), member);
      else if (member.argument.type === "CallExpression") addMembers(member.argument);
    }
  };
  const addWhole = (value: Node) => {
    for (const name of ["default", ...declaredNames(value)]) add(name, value);
  };
  const addCommonJs = (node: Node): void => {
    if (node.type === "CallExpression" && /^(module\.)?exports$/.test(nameOf(node.arguments[0]))) {
      if (nameOf(node.callee) === "Object.defineProperty") add(nameOf(node.arguments[1]), node);
      else addMembers(node);
    }
    if (node.type !== "AssignmentExpression") return;
    const target = nameOf(node.left);
    if (target === "module.exports") {
      // Assigning the whole object drops what was exported before.
      found.names.clear();
      addWhole(node.right);
      addMembers(node.right);
    } else if (/^(module\.)?exports\.[^.]+$/.test(target)) add(target.slice(target.lastIndexOf(".") + 1), node);
    addCommonJs(node.right);
  };
  for (const node of body) {
    if (node.type === "ExportNamedDeclaration") {
      const names = [...declaredNames(node.declaration), ...node.specifiers.map(({ exported }) => nameOf(exported))];
      for (const name of names) add(name, node);
    } else if (node.type === "ExportDefaultDeclaration") addWhole(node.declaration);
    else if (node.type === "TSExportAssignment") for (const take of [addWhole, addMembers]) take(node.expression);
    else if (node.type === "ExportAllDeclaration") passOn(node.source.value, node);
    else if (node.type === "ExpressionStatement") addCommonJs(node.expression);
    else if (node.type === "IfStatement" && /^(Binary|Logical)/.test(node.test.type)) {
      // `if (typeof module !== "undefined") module.exports = …`
      const inner = node.consequent.type === "BlockStatement" ? node.consequent.body : [node.consequent];
      for (const statement of inner) if (statement.type === "ExpressionStatement") addCommonJs(statement.expression);
    }
  }
  return found;
}
