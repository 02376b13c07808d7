import { type ParserPlugin, parse } from "@babel/parser";
import type { File, Node } from "@babel/types";
import type { SyntaxNode, Tree } from "@lezer/common";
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

/** The children of a node of Python, punctuation included. */
export function partsOf(node: SyntaxNode): SyntaxNode[] {
  const parts = [];
  for (let part = node.firstChild; part; part = part.nextSibling) parts.push(part);
  return parts;
}

/** Valid code at which the grammar reports an error and still builds a usable tree: a bare `yield`, some f-strings. */
function isGrammarGap({ parent }: SyntaxNode): boolean {
  return /^(Yield|Format)/.test(parent?.name ?? "");
}

/** The grammar misreads `with (a as b, c as d):`, so its brackets and line breaks become spaces. */
function withoutWithBrackets(text: string): string {
  return text.replace(/\bwith \(((?:[^#:]|:(?![\r\n])){1,1000}?)\):(?=[\r\n])/g, (whole, items: string) =>
    /\bas \w+\s{0,80}(,|$)/.test(items) ? `with  ${items.replace(/,(?=\s*$)|\s/g, " ")} :` : whole,
  );
}

/** The grammar misreads `1.` and `2.j`, so it is shown an integer of the same length. */
function withoutBareDots(text: string): string {
  return text.replace(/(?<![\w.])\d{1,40}\.(?![\d_a-df-ik-z])/gi, (number) => "1".repeat(number.length));
}

/** The grammar takes only one name after `as` in a `with`, so it is shown one. */
function withoutTupleTargets(text: string): string {
  return text.replace(/(?<= as )\([\w\s,]{1,300}\)(?=[:,])/g, (names) => "_".repeat(names.length));
}

const GRAMMAR_PATCHES = [withoutTupleTargets, withoutWithBrackets, withoutBareDots];

/** Python as a Lezer tree, or null when it does not parse. Offsets are those of `text`. */
export function parsePython(text: string): Tree | null {
  if (text.length > MAX_PARSED) return null;
  try {
    const tree = pythonParser.parse(
      GRAMMAR_PATCHES.reduce((shown, patch) => patch(shown), text.replace(/^\uFEFF/, "\n")),
    );
    const cursor = tree.cursor();
    while (cursor.next()) if (cursor.type.isError && !isGrammarGap(cursor.node)) return null;
    return tree;
  } catch {
    return null;
  }
}
