import { posix } from "node:path";
import type { CallExpression, File, Function as FunctionNode, ImportDeclaration, Node } from "@babel/types";
import { SCRIPT_ENDING } from "../../source/roles.ts";
import { type Place, type Syntax, syntax, withFinalizer } from "../../source/syntax.ts";
import { childNodes } from "./parse.ts";

const TYPE_ONLY = /^(TS(Interface|TypeAlias|Declare|TypeParameter|TypeAnnotation)|Declare|TypeAlias|EmptyStatement)/;
const RENAMED: Partial<Record<Node["type"], string>> = {
  ArrayExpression: "list",
  ArrayPattern: "list",
  ObjectExpression: "object",
  ObjectPattern: "object",
  SpreadElement: "spread",
  RestElement: "spread",
  AssignmentPattern: "default",
  ReturnStatement: "return",
  ThrowStatement: "throw",
  BreakStatement: "break",
  ContinueStatement: "continue",
  YieldExpression: "yield",
  SwitchStatement: "switch",
  ConditionalExpression: "choice",
};

function placeOf(node: Node): Place {
  return { line: node.loc?.start.line ?? 1, start: node.start ?? 0, end: node.end ?? 0 };
}

/** A string that cannot be replaced by an expression: a part of a template, or of JSX. */
function fixed(node: Syntax): Syntax {
  return node.kind === "string" || node.kind === "template" ? { ...node, end: node.start } : node;
}

function keyOf(key: Node, computed: boolean | undefined): string | null {
  if (key.type === "StringLiteral" || key.type === "NumericLiteral") return String(key.value);
  if (key.type === "PrivateName") return `#${key.id.name}`;
  return key.type === "Identifier" && !computed ? key.name : null;
}

/** The name under which every spelling of an import is compared. */
export function moduleName(path: string, specifier: string): string {
  if (!specifier.startsWith(".")) return specifier.replace(/^node:/, "");
  const stem = posix.join(posix.dirname(path), specifier, ".").replace(SCRIPT_ENDING, "");
  return `./${stem}`.replace(/\/(index|\.)$/, "");
}

class Converter {
  constructor(
    private readonly path: string,
    private readonly source: string,
  ) {}

  block(nodes: (Node | null | undefined)[], at: Place): Syntax {
    const body = nodes.flatMap((node): Node[] => (node?.type === "BlockStatement" ? node.body : node ? [node] : []));
    return syntax(
      "block",
      "",
      at,
      body.flatMap((node) => this.statements(node)),
    );
  }

  statements(node: Node): Syntax[] {
    const at = placeOf(node);
    const declare = (...children: Syntax[]) => syntax("declare", "=", at, children);
    if (TYPE_ONLY.test(node.type)) return [];
    switch (node.type) {
      case "ImportDeclaration":
        return this.imports(node);
      case "VariableDeclaration":
        return node.declarations.map(({ id, init }) => declare(...this.all([id, init])));
      case "FunctionDeclaration":
      case "ClassDeclaration":
        return [declare(syntax("name", node.id?.name ?? "default", at), this.convert(node))];
      case "ClassMethod":
      case "ClassPrivateMethod":
        return [syntax("pair", keyOf(node.key, node.computed) ?? "", at, [this.function(node)])];
      case "ExportNamedDeclaration":
        return node.declaration ? this.statements(node.declaration) : [];
      case "ExportDefaultDeclaration":
        if (node.declaration.type.endsWith("Declaration")) return this.statements(node.declaration);
        return [declare(syntax("name", "default", at), this.convert(node.declaration))];
      case "TryStatement": {
        const finalizer = this.block([node.finalizer], at).children;
        if (!node.handler) return withFinalizer(this.block([node.block], at).children, finalizer, at);
        const caught = syntax("list", "", at, this.all([node.handler.param]));
        const handler = syntax("catch", "", placeOf(node.handler), [caught, this.block([node.handler.body], at)]);
        return withFinalizer([syntax("try", "", at, [this.block([node.block], at), handler])], finalizer, at);
      }
      default:
        return [this.convert(node)];
    }
  }

  imports(node: ImportDeclaration): Syntax[] {
    const at = placeOf(node);
    const module = syntax("module", moduleName(this.path, node.source.value), at);
    if (node.specifiers.length === 0) return [module];
    return node.specifiers.map((specifier) => {
      const name = specifier.type === "ImportSpecifier" ? keyOf(specifier.imported, false) : null;
      const value = name && name !== "default" ? syntax("member", name, at, [module]) : module;
      return syntax("declare", "import", at, [this.convert(specifier.local), value]);
    });
  }

  all(nodes: (Node | null | undefined)[]): Syntax[] {
    return nodes.flatMap((node) => (node && !TYPE_ONLY.test(node.type) ? [this.convert(node)] : []));
  }

  function(node: FunctionNode): Syntax {
    const at = placeOf(node);
    const body =
      node.body.type === "BlockStatement"
        ? this.block([node.body], at)
        : syntax("block", "", at, [syntax("return", "", placeOf(node.body), [this.convert(node.body)])]);
    const flavour = node.generator ? "generator" : node.async ? "async" : "";
    return syntax("function", flavour, at, [syntax("list", "", at, this.all(node.params)), body]);
  }

  call(node: Pick<CallExpression, "callee" | "arguments" | "typeParameters">, at: Place): Syntax {
    const [first] = node.arguments;
    const loads =
      node.callee.type === "Import" || (node.callee.type === "Identifier" && node.callee.name === "require");
    if (loads && first?.type === "StringLiteral") return syntax("module", moduleName(this.path, first.value), at);
    const callee = this.convert(node.callee);
    // In a test of types, the type argument is the expectation.
    const types = /Type/.test(callee.text) ? node.typeParameters : null;
    const expected = types ? this.source.slice(types.start ?? 0, types.end ?? 0).replace(/[\s"';,|]/g, "") : "";
    return syntax("call", expected, at, [callee, ...this.all(node.arguments)]);
  }

  convert(node: Node): Syntax {
    const at = placeOf(node);
    const make = (kind: string, text = "", children: Syntax[] = []) => syntax(kind, text, at, children);
    switch (node.type) {
      case "Identifier":
      case "JSXIdentifier":
        return make(node.name === "undefined" ? "literal" : "name", node.name);
      case "ThisExpression":
        return make("name", "this");
      case "StringLiteral":
        return make("string", node.value);
      case "JSXText":
        return fixed(make("string", node.value.replace(/\s+/g, " ").trim()));
      case "NumericLiteral":
      case "BooleanLiteral":
      case "BigIntLiteral":
        return make("literal", String(node.value));
      case "NullLiteral":
        return make("literal", "null");
      case "RegExpLiteral":
        return make("literal", `/${node.pattern}/${node.flags}`);
      case "TemplateLiteral": {
        const texts = node.quasis.map(({ value }) => make("string", value.cooked ?? value.raw));
        if (texts.length === 1 && texts[0]) return texts[0];
        return make(
          "template",
          "",
          texts.flatMap((text, index) => [fixed(text), ...this.all([node.expressions[index]])]),
        );
      }
      case "ExpressionStatement":
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "TSNonNullExpression":
      case "TSTypeAssertion":
      case "JSXExpressionContainer":
        return this.convert(node.expression);
      case "AwaitExpression": {
        const inner = this.convert(node.argument);
        return inner.kind === "module" ? inner : make("await", "", [inner]);
      }
      case "MemberExpression":
      case "OptionalMemberExpression": {
        const key = keyOf(node.property, node.computed);
        if (key === null) return make("index", "", this.all([node.object, node.property]));
        return make("member", key, [this.convert(node.object)]);
      }
      case "CallExpression":
      case "OptionalCallExpression":
      case "NewExpression":
        return this.call(node, at);
      case "TaggedTemplateExpression":
        return make("call", "", [this.convert(node.tag), fixed(this.convert(node.quasi))]);
      case "JSXAttribute":
        return make(node.type, "", this.all([node.name, node.value]).map(fixed));
      case "ObjectProperty":
      case "ObjectMethod": {
        const value = node.type === "ObjectMethod" ? this.function(node) : this.convert(node.value);
        const key = keyOf(node.key, node.computed);
        return key === null ? make("entry", "", [this.convert(node.key), value]) : make("pair", key, [value]);
      }
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        return this.function(node);
      case "ClassDeclaration":
      case "ClassExpression":
        return make("class", "abstract" in node && node.abstract ? "abstract" : "", [
          make("list", "", this.all([node.superClass])),
          this.block(node.body.body, at),
        ]);
      case "AssignmentExpression":
        return make("assign", node.operator, this.all([node.left, node.right]));
      case "BinaryExpression":
      case "LogicalExpression":
      case "UnaryExpression":
      case "UpdateExpression":
        return make(node.operator === "delete" ? "delete" : "operator", node.operator, this.all(childNodes(node)));
      case "BlockStatement":
        return this.block([node], at);
      case "IfStatement":
        return make("if", "", [
          this.convert(node.test),
          ...[node.consequent, node.alternate].map((part) => this.block([part], at)),
        ]);
      case "ForOfStatement":
      case "ForInStatement": {
        const target = node.left.type === "VariableDeclaration" ? node.left.declarations[0]?.id : node.left;
        return make("each", node.type, [...this.all([target, node.right]), this.block([node.body], at)]);
      }
      case "ForStatement":
      case "WhileStatement":
      case "DoWhileStatement": {
        const head = childNodes(node).filter((part) => part !== node.body);
        return make("loop", "", [...head.flatMap((part) => this.statements(part)), this.block([node.body], at)]);
      }
      default: {
        const children = this.all(childNodes(node)).filter(
          ({ kind, text }) => node.type !== "JSXElement" || kind !== "string" || text,
        );
        return make(RENAMED[node.type] ?? node.type, "", children);
      }
    }
  }
}

export function scriptSyntax(path: string, source: string, file: File): Syntax {
  return new Converter(path, source).block(file.program.body, placeOf(file));
}
