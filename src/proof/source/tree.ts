import { bindNames } from "./bindings.ts";
import { parsePython, parseScript } from "./parse.ts";
import { pythonSyntax } from "./python-syntax.ts";
import { isScript, languageOf } from "./roles.ts";
import { scriptSyntax } from "./script-syntax.ts";
import type { Syntax } from "./syntax.ts";

/** The rules recurse, so a tree deeper than anyone writes is left to the line-based rules. */
const MAX_DEPTH = 150;

function isTooDeep(node: Syntax, depth = 0): boolean {
  return depth > MAX_DEPTH || node.children.some((next) => isTooDeep(next, depth + 1));
}

function convert(path: string, text: string): Syntax | null {
  if (isScript(path)) {
    const file = parseScript(path, text);
    return file && scriptSyntax(path, text, file);
  }
  const tree = languageOf(path) === "python" ? parsePython(text) : null;
  return tree && pythonSyntax(path, text, tree);
}

/** A file's statements with their names bound, or null for other languages and for what does not parse. */
export function treeOf(path: string, text: string): Syntax | null {
  try {
    const tree = convert(path, text);
    if (!tree || isTooDeep(tree)) return null;
    bindNames(tree, languageOf(path) === "python");
    return tree;
  } catch (cause) {
    if (cause instanceof RangeError) return null;
    throw cause;
  }
}
