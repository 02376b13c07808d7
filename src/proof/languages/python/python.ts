import { posix } from "node:path";
import { calledAssertion } from "../../source/assertions.ts";
import { child, descendants, isFalsy, mentions, namesBoundBy, type Syntax } from "../../source/syntax.ts";
import type { Exports, Language, Source } from "../language.ts";
import { readerOf } from "../tree-sitter/converter.ts";
import { Grammar } from "../tree-sitter/grammar.ts";
import { breakers } from "./breakers.ts";
import { RULES } from "./syntax.ts";
import { outline } from "./tests.ts";

const grammar = new Grammar(() => import("packed:@vscode/tree-sitter-wasm/wasm/tree-sitter-python.wasm"));

function filesFor(path: string, module: string): string[] {
  const [folder, name] = [posix.dirname(path), module.replace(/^\.+/, "")];
  const dots = module.length - name.length;
  const roots = dots > 0 ? [posix.join(folder, "../".repeat(dots - 1))] : [".", "src", folder];
  const stems = roots.map((root) => posix.join(root, name.replaceAll(".", "/")));
  return stems.flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`]);
}

function runsOnImport(node: Syntax): boolean {
  const isDead = node.kind === "if" && (isFalsy(child(node, 0)) || mentions(child(node, 0), /^__name__$/));
  return !isDead && node.kind !== "function" && node.kind !== "class";
}

function exports({ path, tree }: Source): Exports {
  const nodes = descendants(tree, runsOnImport);
  const lists = nodes.filter(
    (node) => child(node, 0).text === "__all__" || child(child(node, 0), 0).text === "__all__",
  );
  const listed = new Set(lists.flatMap((list) => descendants(list)).map(({ text }) => text));
  const names = nodes
    .filter(({ kind }) => kind === "declare")
    .flatMap((node) => namesBoundBy(node).map((name) => [name, node.line] as const));
  return {
    names: new Map(names.filter(([name]) => lists.length === 0 || listed.has(name))),
    wildcards: nodes
      .filter(({ kind }) => kind === "import-all")
      .map(({ text, line }) => ({ files: filesFor(path, text), line })),
  };
}

export const python: Language = {
  load: () => grammar.load(),
  read: readerOf(grammar, RULES, "function"),
  outline,
  // `==` compares contents.
  assertionOf: (node) => calledAssertion(node, 2),
  returnsError: () => false,
  exports,
  breakers,
};
