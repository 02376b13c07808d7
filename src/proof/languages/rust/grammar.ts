import { parts } from "../tree-sitter/converter.ts";
import { Grammar, type Node } from "../tree-sitter/grammar.ts";

export const grammar = new Grammar(() => import("packed:@vscode/tree-sitter-wasm/wasm/tree-sitter-rust.wasm"));

const OPENING = "const A: A = a(";

function shifted(node: Node, by: number): Node {
  return {
    ...node,
    start: node.start + by,
    end: node.end + by,
    children: node.children.map((next) => shifted(next, by)),
  };
}

/** The grammar leaves a macro's arguments as tokens. This reads them as those of a call, or gives null. */
export function argumentsIn(tokens: Node, source: string): Node[] | null {
  const { root, isValid } = grammar.parse(`${OPENING}${source.slice(tokens.start + 1, tokens.end - 1)}\n);`);
  const list = parts(parts(parts(root)[0]).at(-1)).at(-1);
  return isValid ? parts(list).map((node) => shifted(node, tokens.start + 1 - OPENING.length)) : null;
}
