import { type ParserPlugin, parse } from "@babel/parser";
import type { File, Node } from "@babel/types";
import type { Tree } from "@lezer/common";
import { parser as pythonParser } from "@lezer/python";

/** Larger files are generated or bundled; they get the line-based rules. */
const MAX_PARSED = 1_000_000;

function pluginSets(path: string): ParserPlugin[][] {
  if (/\.[cm]?ts$/i.test(path)) return [[["typescript", { dts: /\.d\.[cm]?ts$/.test(path) }]]];
  return /\.tsx$/i.test(path) ? [["typescript", "jsx"]] : [["jsx"], ["jsx", "flow"]];
}

/** JavaScript or TypeScript as a Babel tree, or null when it does not parse. */
export function parseScript(path: string, text: string): File | null {
  if (text.length > MAX_PARSED) return null;
  for (const plugins of pluginSets(path)) {
    try {
      return parse(text, {
        sourceType: "unambiguous",
        errorRecovery: true,
        attachComment: false,
        allowReturnOutsideFunction: true,
        allowAwaitOutsideFunction: true,
        plugins: [...plugins, "decorators-legacy", "decoratorAutoAccessors", "explicitResourceManagement"],
      });
    } catch {
      // The next dialect may fit.
    }
  }
  return null;
}

function isNode(value: unknown): value is Node {
  return typeof value === "object" && value !== null && "type" in value;
}

export function childNodes(node: Node): Node[] {
  return Object.values(node).flat().filter(isNode);
}

/** Valid code at which the grammar reports an error and still builds a usable tree, such as a bare `yield`. */
const GRAMMAR_GAPS = new Set(["YieldStatement", "YieldExpression", "ParamList", "FormatReplacement", "FormatString"]);

/** Python as a Lezer tree, or null when it does not parse. Offsets are those of `text`. */
export function parsePython(text: string): Tree | null {
  if (text.length > MAX_PARSED) return null;
  try {
    const cursor = pythonParser.parse(text.replace(/^\uFEFF/, "\n")).cursor();
    const tree = cursor.tree;
    do {
      if (!cursor.type.isError) continue;
      const parent = cursor.node.parent?.name ?? "";
      const endsBody = parent === "Body" && cursor.from === cursor.to && cursor.node.nextSibling === null;
      if (!GRAMMAR_GAPS.has(parent) && !endsBody) return null;
    } while (cursor.next());
    return tree;
  } catch {
    return null;
  }
}
