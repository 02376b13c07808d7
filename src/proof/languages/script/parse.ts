import { type ParserPlugin, parse } from "@babel/parser";
import type { File, Node } from "@babel/types";
import type { Span } from "../language.ts";

function pluginSets(path: string): ParserPlugin[][] {
  if (/\.[cm]?ts$/i.test(path)) return [[["typescript", { dts: /\.d\.[cm]?ts$/.test(path) }]]];
  return /\.tsx$/i.test(path) ? [["typescript", "jsx"]] : [["jsx"], ["jsx", "flow"]];
}

/** JavaScript or TypeScript as a Babel tree, or null when it does not parse. */
export function parseScript(path: string, text: string): File | null {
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

/** How many characters of each kind of literal are its quotes. */
const QUOTED: Partial<Record<Node["type"], number>> = {
  StringLiteral: 1,
  DirectiveLiteral: 1,
  RegExpLiteral: 1,
  TemplateElement: 0,
  JSXText: 0,
};

export function scriptSpans(file: File): Span[] {
  const spans = (file.comments ?? []).map(({ start = 0, end = 0 }): Span => ({ kind: "comment", start, end }));
  const pending: Node[] = [file.program];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const quote = QUOTED[node.type];
    if (quote === undefined) for (const child of childNodes(node)) pending.push(child);
    else spans.push({ kind: "string", start: (node.start ?? 0) + quote, end: (node.end ?? 0) - quote });
  }
  return spans.sort((first, second) => first.start - second.start);
}
