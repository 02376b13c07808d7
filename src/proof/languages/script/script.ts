import { calledAssertion } from "../../source/assertions.ts";
import { bindNames } from "../../source/bindings.ts";
import { child, spelling } from "../../source/syntax.ts";
import type { Language, Reading } from "../language.ts";
import { breakers } from "./breakers.ts";
import { exports } from "./exports.ts";
import { parseScript, scriptSpans } from "./parse.ts";
import { scriptSyntax } from "./syntax.ts";
import { outline } from "./tests.ts";

function read(path: string, text: string): Reading | null {
  const file = parseScript(path, text);
  if (!file) return null;
  const tree = scriptSyntax(path, text, file);
  bindNames(tree, "block");
  return { tree, spans: scriptSpans(file), isValid: true };
}

/** JavaScript and TypeScript. Babel reads them: it follows both languages more closely than any grammar, and needs no loading. */
export const script: Language = {
  load: () => Promise.resolve(),
  read,
  outline,
  assertionOf: (node) => calledAssertion(node, 0),
  returnsError: (statement) => spelling(child(statement, 0)) === "Promise.reject",
  exports,
  breakers,
};
