import { child, descendants, type Syntax, spelling } from "../../source/syntax.ts";
import type { Exports, Language, Source } from "../language.ts";
import { readerOf } from "../tree-sitter/converter.ts";
import { Grammar } from "../tree-sitter/grammar.ts";
import { breakers } from "./breakers.ts";
import { RULES } from "./syntax.ts";
import { assertionOf, outline } from "./tests.ts";

const grammar = new Grammar(() => import("packed:@vscode/tree-sitter-wasm/wasm/tree-sitter-go.wasm"));

/** Passing on an `err` that came from elsewhere is no new way to fail. */
function returnsError({ children }: Syntax): boolean {
  const last = children.slice(-1).flatMap((value) => descendants(value, ({ kind }) => kind === "operator"));
  return last.some(
    (node) => /^(errors\.New|fmt\.Errorf)$|(^|\.)[eE]rr[A-Z]\w*$/.test(spelling(node)) || /\wError$/.test(node.text),
  );
}

function exports({ tree }: Source): Exports {
  const declared = tree.children.filter(({ kind, text }) => kind === "declare" && text !== "import");
  const names = declared.map((node) => [child(node, 0).text, node.line] as const);
  return { names: new Map(names.filter(([name]) => /^\p{Lu}/u.test(name))), wildcards: [] };
}

export const go: Language = {
  load: () => grammar.load(),
  read: readerOf(grammar, RULES, "block"),
  outline,
  assertionOf,
  returnsError,
  // Nothing can replace the methods of testing.T.
  disarms: () => false,
  exports,
  breakers,
};
