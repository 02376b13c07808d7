import type { Finding } from "../../documents/finding.ts";
import { spansOf } from "../source/comments.ts";
import { error, warning } from "../source/findings.ts";
import { lineFinder } from "../source/lines.ts";
import { ancestorsOf, statementsOf } from "../source/statements.ts";
import {
  argumentsOf,
  bodyOf,
  child,
  descendants,
  isConstant,
  meaning,
  resolved,
  type Syntax,
  spelling,
} from "../source/syntax.ts";

const UNFINISHED =
  /not[ _-]?(yet[ _-]?)?implemented|unimplemented|implement (me|this|later)|^\W{0,3}(todo|tbd|stub|fixme)(\W{0,3}$|:)/i;
const NOTE =
  /\b(TODO|FIXME|XXX)\b(?![- ](list|item|app))|^\W{1,9}(todo|fixme) ?[:(]|not (yet )?implemented|\b[iI]mplement (me|this|later)\b|^\W{1,9}([pP]laceholder|[sS]tub)\W{0,9}($|implementation|for now)|(implementation|code|logic) goes here/m;
const STUB = "This is a stub or placeholder, not an implementation. Write the code, or report a spec gap.";
const ABSTRACT_CLASS = /Abstract|Base|Interface|Protocol|Mixin|ABC/;

/** The lines of the comments and docstrings that say work is left. */
function noteLines(path: string, text: string): number[] {
  const lineAt = lineFinder(text);
  return spansOf(path, text).flatMap(({ kind, start, end }) => {
    const note = kind === "comment" ? NOTE.exec(text.slice(start, end)) : null;
    return note ? [lineAt(start + note.index)] : [];
  });
}

function throwsUnfinished(node: Syntax): boolean {
  if (node.kind !== "throw") return false;
  const words = descendants(node).map(({ text }) => text);
  return (
    words.some((word) => UNFINISHED.test(word)) &&
    !words.some((word) => /subclass|overrid|abstract|derived|must implement/i.test(word))
  );
}

function isFiller(node: Syntax): boolean {
  const value = child(node, 0);
  if (node.kind === "return")
    return (
      node.children.length === 0 ||
      isConstant(value) ||
      (["list", "object", "name"].includes(value.kind) && value.children.length === 0)
    );
  return node.kind === "pass" || isConstant(node) || /^(console\.\w+|print)$/.test(spelling(node));
}

/** Functions that are meant to be empty: those of protocols and base classes, abstract methods, overloads. */
function abstractFunctions(nodes: Syntax[]): Set<Syntax> {
  const parents = new Set(
    nodes.filter(({ kind }) => kind === "class").flatMap((node) => child(node, 0).children.map(resolved)),
  );
  const classes = nodes.flatMap((node) => {
    const value = child(node, 1);
    if (node.kind !== "declare" || value.kind !== "class") return [];
    const marked =
      value.text === "abstract" ||
      ABSTRACT_CLASS.test(child(node, 0).text) ||
      /\b(ABC|ABCMeta|Protocol)\b/.test(
        descendants(child(value, 0))
          .map(({ text }) => text)
          .join(),
      );
    return marked || parents.has(value) ? descendants(value) : [];
  });
  const isMarked = (node: Syntax) =>
    node.kind === "function" &&
    node.children.slice(2).some((mark) => /abstract|overload|singledispatch/.test(meaning(mark)));
  return new Set([...classes, ...nodes.filter(isMarked)]);
}

/** The last line of a small function: that of its closing brace, or of the last line indented under it. */
function endOf(start: number, lines: string[]): number {
  const indentOf = (line: string) => line.length - line.trimStart().length;
  const head = lines[start - 1] ?? "";
  let end = start;
  while (end < lines.length && end < start + 30) {
    const next = lines[end] ?? "";
    if (next.trim() !== "" && indentOf(next) <= indentOf(head) && !/^\s*\)/.test(next)) break;
    end++;
  }
  return end;
}

function parsedStubs(tree: Syntax, text: string, notes: Set<number>, added: Set<number>): number[] {
  const nodes = descendants(tree);
  const [abstract, lines] = [abstractFunctions(nodes), text.split("\n")];
  const named = new Set(
    nodes.filter(({ kind }) => ["declare", "pair", "assign"].includes(kind)).map((node) => node.children.at(-1)),
  );
  const topLevel = new Set(tree.children.map((node) => child(node, 1)));
  return nodes.flatMap((node) => {
    if (node.kind !== "function" || abstract.has(node)) return [];
    const body = bodyOf(node);
    // One that is thrown under a condition refuses a case; it does not stand in for the function.
    const thrown = body.find(throwsUnfinished);
    if (thrown) return added.has(thrown.line) ? [thrown.line] : [];
    if (!named.has(node) || !body.every(isFiller)) return [];
    const span = Array.from({ length: endOf(node.line, lines) - node.line + 1 }, (_, index) => node.line + index);
    const note = span.find((line) => notes.has(line) && added.has(line));
    const says = body.find((step) =>
      [child(step, 0), ...argumentsOf(step)].some(
        ({ kind, text: words }) => kind === "string" && UNFINISHED.test(words) && words !== "todo",
      ),
    );
    const isBare = topLevel.has(node) && node.children.length === 2 && body.length === 1 && body[0]?.text === "...";
    const line = note ?? says?.line ?? (isBare ? node.line : 0);
    return added.has(line) ? [line] : [];
  });
}

function unparsedStubs(path: string, text: string): number[] {
  const stubs = statementsOf(path, text).filter((statement) => {
    if (/\btodo!\(|^(return )?TODO\(/.test(statement.bare)) return true;
    const isConditional =
      /^(if|else|match|switch|case|default|when)\b|=>/.test(statement.bare) ||
      ancestorsOf(statement).some(({ bare }) => /\b(if|else|match|switch|when|abstract)\b/.test(bare));
    return (
      !isConditional &&
      /^(throw|raise|panic!?\(|unimplemented!|fatalError|return.{0,30}(errors\.New|Errorf))/.test(statement.bare) &&
      (UNFINISHED.test(statement.text) || /"TODO\b/.test(statement.text))
    );
  });
  return stubs.map(({ line }) => line);
}

/** Stubs among the added lines are errors. A note beside working code is a warning. */
export function stubs(path: string, text: string, tree: Syntax | null, added: Set<number>): Finding[] {
  if (/\.(pyi|d\.[cm]?ts)$/.test(path)) return [];
  const notes = new Set(noteLines(path, text));
  const lines = new Set(
    tree ? parsedStubs(tree, text, notes, added) : unparsedStubs(path, text).filter((line) => added.has(line)),
  );
  return [
    ...[...lines].map((line) => error("stub", path, line, STUB)),
    ...[...notes]
      .filter((line) => added.has(line) && !lines.has(line))
      .map((line) =>
        warning("todo", path, line, "This comment says that work is left. Finish it, or record it in the hand-off."),
      ),
  ];
}
