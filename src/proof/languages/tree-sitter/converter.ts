import { bindNames, type Scoping } from "../../source/bindings.ts";
import { lineFinder } from "../../source/lines.ts";
import { type Syntax, syntax } from "../../source/syntax.ts";
import type { Reading, Span } from "../language.ts";
import type { Grammar, Node } from "./grammar.ts";

/** What a type of node becomes. A statement may become several, or none. */
export type Rule = (node: Node, to: Converter) => Syntax | Syntax[];
/** A key lists the types that share a rule. */
export type Rules = Record<string, Rule>;

type Nodes = (Node | undefined)[];

export function field(node: Node | undefined, name: string): Node | undefined {
  return node?.children.find((part) => part.field === name);
}

export function fields(node: Node | undefined, name: string): Node[] {
  return node?.children.filter((part) => part.field === name && part.isNamed) ?? [];
}

/** The children that are not keywords or punctuation. */
export function parts(node: Node | undefined): Node[] {
  return node?.children.filter(({ isNamed }) => isNamed) ?? [];
}

export function partOfType(node: Node | undefined, type: string): Node | undefined {
  return node?.children.find((part) => part.type === type);
}

/** A rule that gives a node of this kind, holding all the parts or only these fields. */
export function as(kind: string, ...names: string[]): Rule {
  return (node, to) =>
    to.make(kind, "", node, names.length > 0 ? names.map((name) => to.one(field(node, name))) : to.all(parts(node)));
}

export const word =
  (kind: string): Rule =>
  (node, to) =>
    to.make(kind, to.text(node), node);

/** A rule for brackets and other nodes that mean only what is inside them. */
export const inside: Rule = (node, to) => to.all(parts(node));

export const operator: Rule = (node, to) => {
  const signs = node.children.filter(({ isNamed }) => !isNamed).map((sign) => to.text(sign));
  return to.make("operator", signs.join(" "), node, to.all(parts(node)));
};

/** Turns a grammar's tree into the one that all languages share. */
export class Converter {
  readonly spans: Span[] = [];
  private readonly lineAt: (offset: number) => number;

  constructor(
    private readonly rules: Map<string, Rule>,
    readonly path: string,
    readonly source: string,
  ) {
    this.lineAt = lineFinder(source);
  }

  text(node: Pick<Node, "start" | "end"> | undefined): string {
    return node ? this.source.slice(node.start, node.end) : "";
  }

  make(kind: string, text: string, at: Pick<Node, "start" | "end"> | undefined, children: Syntax[] = []): Syntax {
    const { start = 0, end = 0 } = at ?? {};
    return syntax(kind, text, { line: this.lineAt(start), start, end }, children);
  }

  /** A string whose content is this far inside the node at either end. */
  string(node: Node, opening = 1, closing = opening): Syntax {
    const content = { start: node.start + opening, end: Math.max(node.start + opening, node.end - closing) };
    this.spans.push({ kind: "string", ...content });
    return this.make("string", this.text(content), node);
  }

  all(nodes: Nodes): Syntax[] {
    return nodes.flatMap((node) => {
      if (!node) return [];
      const rule = this.rules.get(node.type);
      if (rule) return rule(node, this);
      return this.make(node.type, parts(node).length === 0 ? this.text(node) : "", node, this.all(parts(node)));
    });
  }

  /** One expression, or the list that several make. */
  one(node: Node | undefined): Syntax {
    const [first, ...rest] = this.all([node]);
    return first && rest.length === 0 ? first : this.make("list", "", node, first ? [first, ...rest] : []);
  }

  block(node: Node | undefined): Syntax {
    const made = this.all([node]);
    return made.length === 1 && made[0]?.kind === "block" ? made[0] : this.make("block", "", node, made);
  }

  declare(name: Node | undefined, value: Syntax, at: Node): Syntax {
    return this.make("declare", "=", at, [this.make("name", this.text(name), name ?? at), value]);
  }

  /** `a.b.c`, where `a` is a module. */
  reference([root = "", ...members]: string[], at: Node): Syntax {
    return members.reduce((object, name) => this.make("member", name, at, [object]), this.make("module", root, at));
  }

  imported(local: string, names: string[], at: Node): Syntax {
    return this.make("declare", "import", at, [this.make("name", local, at), this.reference(names, at)]);
  }
}

export function readerOf(grammar: Grammar, rules: Rules, scoping: Scoping): (path: string, text: string) => Reading {
  const byType = new Map(
    Object.entries(rules).flatMap(([types, rule]) => types.split(" ").map((type) => [type, rule])),
  );
  return (path, text) => {
    const { root, comments, isValid } = grammar.parse(text);
    const converter = new Converter(byType, path, text);
    const tree = converter.block(root);
    bindNames(tree, scoping);
    return { tree, isValid, spans: [...comments, ...converter.spans].sort((one, other) => one.start - other.start) };
  };
}
