import { child, descendants, notFunction, spelling } from "../../source/syntax.ts";
import type { Exports, Language, Source } from "../language.ts";
import { readerOf } from "../tree-sitter/converter.ts";
import { breakers } from "./breakers.ts";
import { grammar } from "./grammar.ts";
import { RULES } from "./syntax.ts";
import { assertionOf, outline } from "./tests.ts";

function exports({ tree }: Source): Exports {
  const items = descendants(tree, (node) => notFunction(node) && !node.forTests);
  const names = items.filter(({ kind, isPublic, forTests }) => kind === "declare" && isPublic && !forTests);
  return { names: new Map(names.map((item) => [child(item, 0).text, item.line])), wildcards: [] };
}

export const rust: Language = {
  load: () => grammar.load(),
  read: readerOf(grammar, RULES, "block"),
  outline,
  assertionOf,
  returnsError: (statement) => child(statement, 0).kind === "call" && spelling(child(statement, 0)) === "Err",
  disarms: (node) =>
    child(node, 1).kind === "macro_definition" && /^(assert(_eq|_ne)?|panic)$/.test(child(node, 0).text),
  exports,
  breakers,
};
