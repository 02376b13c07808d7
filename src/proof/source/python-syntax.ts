import { posix } from "node:path";
import type { SyntaxNode, Tree } from "@lezer/common";
import { lineFinder } from "./lines.ts";
import { partsOf } from "./parse.ts";
import { type Syntax, syntax, withFinalizer } from "./syntax.ts";

const PUNCTUATION = new Set(["(", ")", "[", "]", "{", "}", ",", ";", "At", "Comment", "⚠", "TypeDef", "TypeParamList"]);
const CONSTANTS: Record<string, string> = { True: "true", False: "false", None: "null" };
const KEYWORD_STATEMENTS: Record<string, string> = {
  ReturnStatement: "return",
  RaiseStatement: "throw",
  BreakStatement: "break",
  ContinueStatement: "continue",
  DeleteStatement: "delete",
  YieldStatement: "yield",
  YieldExpression: "yield",
  AwaitExpression: "await",
  PassStatement: "pass",
};

function meaningful(parts: SyntaxNode[]): SyntaxNode[] {
  return parts.filter(({ name }) => !PUNCTUATION.has(name));
}

function splitAt(parts: SyntaxNode[], separator: string): SyntaxNode[][] {
  const groups: SyntaxNode[][] = [[]];
  for (const part of parts) {
    if (part.name === separator) groups.push([]);
    else groups.at(-1)?.push(part);
  }
  return groups.filter((group) => meaningful(group).length > 0);
}

function stringValue(literal: string): string {
  const [opening = "", prefix = "", quote = ""] = /^(\w*)("""|'''|"|')/.exec(literal) ?? [];
  const inside = literal.slice(opening.length, literal.length - quote.length);
  return /r/i.test(prefix)
    ? inside.replaceAll("\\", "\\\\")
    : inside.replace(/\\(.)/g, (all, next) => (/["']/.test(next) ? next : all));
}

/** One spelling for each number, since formatters rewrite `1.`, `.5` and `1E3`. A float stays a float. */
function numberValue(literal: string): string {
  const text = literal.toLowerCase().replaceAll("_", "");
  if (text.startsWith("0x") || !/[.e]/.test(text)) return text;
  return `${Number.parseFloat(text)}${text.endsWith("j") ? "j" : "f"}`;
}

class Converter {
  private readonly lineAt: (offset: number) => number;

  constructor(
    private readonly path: string,
    private readonly source: string,
  ) {
    this.lineAt = lineFinder(source);
  }

  text(node: SyntaxNode | null | undefined): string {
    return node ? this.source.slice(node.from, node.to) : "";
  }

  make(kind: string, text: string, at: SyntaxNode | undefined, children: Syntax[] = []): Syntax {
    return syntax(kind, text, this.lineAt(at?.from ?? 0), children);
  }

  all(parts: SyntaxNode[]): Syntax[] {
    return meaningful(parts).map((part) => this.convert(part));
  }

  /** One expression, or the tuple that several make without brackets. */
  one(parts: SyntaxNode[]): Syntax {
    const [first, ...rest] = this.all(parts);
    const isTuple = rest.length > 0 || parts.at(-1)?.name === ",";
    return first && !isTuple ? first : this.make("list", "", parts[0], first ? [first, ...rest] : []);
  }

  /** The comma-separated items of a call, a parameter list or a collection. */
  items(node: SyntaxNode | null | undefined): Syntax[] {
    return splitAt(node ? partsOf(node) : [], ",").map((group) => {
      const parts = meaningful(group);
      const [first, second] = parts;
      if (/^\*\*?$/.test(this.text(first))) return this.make("spread", "", first, this.all(parts.slice(1)));
      if (!first || (second?.name !== "AssignOp" && second?.name !== ":")) return this.one(parts);
      const [key, value] = [this.convert(first), this.one(parts.slice(2))];
      if (node?.name === "ParamList") return this.make("default", "", first, [key, value]);
      const named = second.name === "AssignOp" || key.kind === "string";
      return named ? this.make("pair", key.text, first, [value]) : this.make("entry", "", first, [key, value]);
    });
  }

  block(node: SyntaxNode | null | undefined): Syntax {
    const parts = meaningful(node ? partsOf(node) : []).filter(({ name }) => name !== ":");
    return this.make(
      "block",
      "",
      parts[0],
      parts.flatMap((part) => this.statements(part)),
    );
  }

  imports(node: SyntaxNode): Syntax[] {
    const parts = partsOf(node);
    const keyword = parts.findIndex(({ name }) => name === "import");
    const joined = (group: SyntaxNode[]) =>
      meaningful(group)
        .map((part) => this.text(part))
        .join("");
    const from = joined(parts.slice(1, Math.max(keyword, 1)));
    const absolute = from.replace(/^\.+/, "");
    const ups = "../".repeat(Math.max(0, from.length - absolute.length - 1));
    const folder = from.startsWith(".") ? posix.join(posix.dirname(this.path), ups).split("/") : [];
    const base = [...folder, ...absolute.split(".")].filter((part) => part !== "" && part !== ".");
    // In Python, `test` is the project's own package, not the framework that it is in Node.
    const reference = ([root = "", ...members]: string[]) =>
      members.reduce(
        (object, name) => this.make("member", name, node, [object]),
        this.make("module", root === "test" ? "./test" : root, node),
      );
    return splitAt(parts.slice(keyword + 1), ",").map((group) => {
      const [name = "", alias] = splitAt(group, "as").map(joined);
      if (name === "*") return this.make("import-all", "", node, [reference(base)]);
      const names = alias ? name.split(".") : name.split(".", 1);
      const local = this.make("name", alias ?? names[0] ?? "", node);
      return this.make("declare", "import", node, [local, reference([...base, ...names])]);
    });
  }

  decorator(node: SyntaxNode): Syntax {
    const [root, ...rest] = meaningful(partsOf(node)).filter(({ name }) => name !== ".");
    const extend = (object: Syntax, part: SyntaxNode) =>
      part.name === "ArgList"
        ? this.make("call", "", node, [object, ...this.items(part)])
        : this.make("member", this.text(part), node, [object]);
    return rest.reduce(extend, this.make("name", this.text(root), node));
  }

  definition(node: SyntaxNode, decorators: Syntax[]): Syntax {
    const list = this.make("list", "", node, this.items(node.getChild("ParamList") ?? node.getChild("ArgList")));
    const kind = node.name === "ClassDefinition" ? "class" : "function";
    const children = [list, this.block(node.getChild("Body")), ...decorators];
    const value = this.make(kind, node.getChild("async") ? "async" : "", node, children);
    return this.make("declare", "=", node, [this.make("name", this.text(node.getChild("VariableName")), node), value]);
  }

  /** The clauses of a compound statement: each one's keyword, what follows the keyword, and its block. */
  clauses(node: SyntaxNode): { keyword: string; head: SyntaxNode[]; block: Syntax }[] {
    const parts = partsOf(node).filter(({ name }) => name !== "async" && name !== "Comment");
    const bodies = parts.filter(({ name }) => name === "Body");
    return splitAt(parts, "Body").map(([keyword, ...head], index) => ({
      keyword: keyword?.name ?? "",
      head,
      block: this.block(bodies[index]),
    }));
  }

  tryStatements(node: SyntaxNode): Syntax[] {
    const [first, ...rest] = this.clauses(node);
    const stepsOf = (name: string) => rest.find(({ keyword }) => keyword === name)?.block.children ?? [];
    const handlers = rest
      .filter(({ keyword }) => keyword === "except")
      .map(({ head, block }) => syntax("except", "", block.line, [this.one(splitAt(head, "as")[0] ?? []), block]));
    const attempt =
      first && handlers.length > 0 ? [this.make("try", "", node, [first.block, ...handlers])] : first?.block.children;
    return withFinalizer([...(attempt ?? []), ...stepsOf("else")], stepsOf("finally"), this.lineAt(node.from));
  }

  statements(node: SyntaxNode): Syntax[] {
    const parts = partsOf(node);
    switch (node.name) {
      case "StatementGroup":
        return meaningful(parts).flatMap((part) => this.statements(part));
      case "ImportStatement":
        return this.imports(node);
      case "TryStatement":
        return this.tryStatements(node);
      case "DecoratedStatement":
        return [
          this.definition(
            node.lastChild ?? node,
            node.getChildren("Decorator").map((part) => this.decorator(part)),
          ),
        ];
      case "FunctionDefinition":
      case "ClassDefinition":
        return [this.definition(node, [])];
      case "AssignStatement": {
        const sides = splitAt(parts, "AssignOp");
        return sides.slice(0, -1).map((side) => {
          const target = this.one(side);
          const kind = ["name", "list"].includes(target.kind) ? "declare" : "assign";
          return this.make(kind, "=", node, [target, this.one(sides.at(-1) ?? [])]);
        });
      }
      case "ExpressionStatement": {
        const value = this.one(parts);
        return value.kind === "string" ? [] : [value];
      }
      default:
        return [this.convert(node)];
    }
  }

  compound(node: SyntaxNode): Syntax {
    const clauses = this.clauses(node);
    const head = clauses[0]?.head ?? [];
    const blocks = clauses.map(({ block }) => block);
    if (node.name === "WhileStatement") return this.make("loop", "", node, [this.one(head), ...blocks]);
    if (node.name === "ForStatement") {
      return this.make("each", "", node, [...splitAt(head, "in").map((side) => this.one(side)), ...blocks]);
    }
    if (node.name === "WithStatement") {
      const contexts = splitAt(head, ",").map((item) => this.one(splitAt(item, "as")[0] ?? []));
      return this.make("with", "", node, [this.make("list", "", node, contexts), ...blocks]);
    }
    const chain = clauses.reduceRight(
      (otherwise, clause) =>
        clause.keyword === "else"
          ? clause.block
          : this.make("block", "", node, [
              this.make("if", "", clause.head[0], [this.one(clause.head), clause.block, otherwise]),
            ]),
      this.make("block", "", node),
    );
    return chain.children[0] ?? chain;
  }

  convert(node: SyntaxNode): Syntax {
    const make = (kind: string, text = "", children: Syntax[] = []) => this.make(kind, text, node, children);
    if (node.name === "VariableName") return make("name", this.text(node));
    const parts = partsOf(node);
    const keyword = KEYWORD_STATEMENTS[node.name];
    if (keyword) return make(keyword, "", this.all(parts.slice(1)));
    switch (node.name) {
      case "String":
        return make("string", stringValue(this.text(node)));
      case "FormatString":
        return make(
          "template",
          stringValue(this.text(node)).replace(/\{[^{}]*\}/g, "{}"),
          this.all(node.getChildren("FormatReplacement")),
        );
      case "ContinuedString": {
        const pieces = this.all(parts);
        const text = pieces.map((piece) => piece.text).join("");
        return make(
          pieces.every(({ kind }) => kind === "string") ? "string" : "template",
          text,
          pieces.flatMap((piece) => piece.children),
        );
      }
      case "Number":
        return make("literal", numberValue(this.text(node)));
      case "Boolean":
      case "None":
      case "Ellipsis":
        return make("literal", CONSTANTS[this.text(node)] ?? this.text(node));
      case "ParenthesizedExpression":
        return this.one(parts);
      case "TupleExpression":
      case "ArrayExpression":
      case "SetExpression":
        return make("list", "", this.items(node));
      case "DictionaryExpression":
        return make("object", "", this.items(node));
      case "CallExpression":
        return make("call", "", [this.one(parts.slice(0, 1)), ...this.items(node.getChild("ArgList"))]);
      case "MemberExpression": {
        const [object, subscript] = [this.one(parts.slice(0, 1)), node.getChild("Subscript")];
        if (!subscript) return make("member", this.text(node.lastChild), [object]);
        const key = this.one(partsOf(subscript));
        return ["string", "literal"].includes(key.kind)
          ? make("member", key.text, [object])
          : make("index", "", [object, key]);
      }
      case "AssertStatement":
        return make("call", "", [make("name", "assert"), ...this.all(parts.slice(1))]);
      case "UpdateStatement":
        return make(
          "assign",
          this.text(node.getChild("UpdateOp")),
          splitAt(parts, "UpdateOp").map((side) => this.one(side)),
        );
      case "BinaryExpression":
      case "UnaryExpression": {
        const operator = meaningful(parts).slice(node.name === "UnaryExpression" ? 0 : 1, -1);
        const operands = parts.filter((part) => !operator.includes(part));
        return make("operator", operator.map((part) => this.text(part)).join(" "), this.all(operands));
      }
      case "LambdaExpression": {
        const body = make("block", "", [make("return", "", this.all(parts.slice(-1)))]);
        return make("function", "", [make("list", "", this.items(node.getChild("ParamList"))), body]);
      }
      case "IfStatement":
      case "WhileStatement":
      case "ForStatement":
      case "WithStatement":
        return this.compound(node);
      case "Body":
        return this.block(node);
      default:
        return make(`python ${node.name}`, parts.length === 0 ? this.text(node) : "", this.all(parts));
    }
  }
}

export function pythonSyntax(path: string, source: string, tree: Tree): Syntax {
  return new Converter(path, source).block(tree.topNode);
}
