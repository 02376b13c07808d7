import type { Finding } from "../../text/finding.ts";
import type { Language, Source } from "../languages/language.ts";
import { ancestorsOf, statementsOf } from "../languages/other/statements.ts";
import { sourceOf } from "../languages/table.ts";
import { spansOf } from "../languages/views.ts";
import { error, warning } from "../source/findings.ts";
import { lineFinder } from "../source/lines.ts";
import {
  argumentsOf,
  bodyOf,
  child,
  decoratorsOf,
  descendants,
  isConstant,
  meaning,
  mentions,
  nameGivenBy,
  notFunction,
  resolved,
  type Syntax,
  spelling,
} from "../source/syntax.ts";

const UNFINISHED =
  /not[ _-]?(yet[ _-]?)?implemented|unimplemented|implement (me|this|later)|^\W{0,3}(todo|tbd|stub|fixme)(\W{0,3}$|:)/i;
const NOTE =
  /\b(TODO|FIXME|XXX)\b(?![- ](list|item|app))|^\W{1,9}(todo|fixme) ?[:(]|not (yet )?implemented|(^\W{1,9}|\bwill )[iI]mplement (me|this|later)\b|^\W{1,9}([pP]laceholder|[sS]tub)\W{0,9}($|implementation|for now)|(implementation|code|logic) goes here/m;
const STUB =
  "This is a stub or placeholder, not an implementation. Write the code, mark it as abstract, or report a spec gap.";
const ABSTRACT_CLASS = /Abstract|Base|Interface|Protocol|Mixin|ABC/;

interface Context {
  added: Set<number>;
  /** The names of the classes that something in the change inherits from. */
  extended: Set<string>;
  /** Whether the plan or the brief names a function. */
  isNamed: (name: string) => boolean;
}

/** The lines of the comments and docstrings that say work is left. */
function noteLines(path: string, text: string): number[] {
  const lineAt = lineFinder(text);
  return spansOf(path, text).flatMap(({ kind, start, end }) => {
    const note = kind === "comment" ? NOTE.exec(text.slice(start, end)) : null;
    return note ? [lineAt(start + note.index)] : [];
  });
}

function isTodo(node: Syntax): boolean {
  return node.kind === "throw" && spelling(child(node, 0)) === "todo";
}

/** `unfinished` says that work is left. `bare` gives no reason. An error that explains a limit is neither. */
function confession(statement: Syntax, language: Language): "unfinished" | "bare" | null {
  const step = statement.kind === "tail" || child(statement, 0).kind === "throw" ? child(statement, 0) : statement;
  if (step.kind !== "throw" && !(step.kind === "return" && language.returnsError(step))) return null;
  const node = { ...step, children: step.children.slice(-1) };
  if (isTodo(step)) return "unfinished";
  const parts = descendants(child(node, 0));
  const texts = parts.filter(({ kind }) => kind === "string" || kind === "template").map(({ text }) => text);
  const message = texts.join(" ").trim();
  if (/subclass|overrid|abstract|derived|must (be )?implement|implemented (for|on|in|by)\b/i.test(message)) return null;
  if (UNFINISHED.test(message) || (/\b(yet|todo)\b/i.test(message) && UNFINISHED.test(spelling(child(node, 0)))))
    return "unfinished";
  const hasReason = /\s/.test(message) || argumentsOf(child(node, 0)).some(({ kind }) => kind !== "string");
  return !hasReason && UNFINISHED.test(spelling(child(node, 0))) ? "bare" : null;
}

/** An error that is thrown under a condition, or after the cases that are handled, refuses a case. */
function standIn(body: Syntax[], language: Language): Syntax | undefined {
  const index = body.findIndex((step) => confession(step, language));
  const answers = (step: Syntax) => descendants(step, notFunction).some(({ kind }) => kind === "return");
  return body.slice(0, Math.max(index, 0)).some(answers) ? undefined : body[index];
}

/** Python's way to leave a method to subclasses, or to turn down an inherited one, looks just like a stub. */
function mayBeHooks(nodes: Syntax[], extended: Set<string>): Set<Syntax> {
  const classes = nodes.filter((node) => node.kind === "declare" && child(node, 1).kind === "class");
  return new Set(
    classes.flatMap((node) => {
      const hasKin = extended.has(child(node, 0).text) || child(child(node, 1), 0).children.length > 0;
      return bodyOf(child(node, 1))
        .filter(
          (member) => hasKin || child(member, 0).text.startsWith("_") || child(child(member, 1), 2).text === "property",
        )
        .flatMap((member) => member.children.slice(-1));
    }),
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
      mentions(child(value, 0), /\b(ABC|ABCMeta|Protocol)\b/);
    return marked || parents.has(value) ? descendants(value) : [];
  });
  const isMarked = (node: Syntax) =>
    node.kind === "function" &&
    decoratorsOf(node).some((mark) => /abstract|overload|singledispatch/.test(meaning(mark)));
  return new Set([...classes, ...nodes.filter(isMarked)]);
}

interface Stub {
  line: number;
  isCertain: boolean;
}

/** A function that was asked for, and that is empty or looks at none of what it is given. A method may have to be so. */
function ignoresItsInput(declaration: Syntax, isNamed: Context["isNamed"]): boolean {
  const routine = child(declaration, 1);
  if (routine.kind !== "function" || routine.text === "method" || !isNamed(nameGivenBy(declaration))) return false;
  const [parameters, body] = [descendants(child(routine, 0)), bodyOf(routine)];
  const isGivenSome = parameters.some(({ kind, text }) => kind === "name" && /^[^_]/.test(text));
  const usesNames = body.some((step) => descendants(step).some(({ kind }) => kind === "name"));
  const isEmpty = body.every(({ kind }) => kind === "pass") && !/no_?op|nothing/i.test(nameGivenBy(declaration));
  return (isGivenSome || isEmpty) && !usesNames && body.every(isFiller) && decoratorsOf(routine).length === 0;
}

function parsedStubs(
  { tree, text, language }: Source,
  notes: Set<number>,
  { added, extended, isNamed }: Context,
): Stub[] {
  const nodes = descendants(tree, (node) => !node.forTests);
  const [abstract, lineAt] = [abstractFunctions(nodes), lineFinder(text)];
  const named = new Set(
    nodes.filter(({ kind }) => ["declare", "pair", "assign"].includes(kind)).map((node) => node.children.at(-1)),
  );
  const hooks = mayBeHooks(nodes, extended);
  const topLevel = new Set(tree.children.map((node) => child(node, 1)));
  return nodes.flatMap((node) => {
    if (isTodo(node) || (topLevel.has(child(node, 1)) && ignoresItsInput(node, isNamed)))
      return [{ line: node.line, isCertain: true }];
    if (node.kind !== "function" || abstract.has(node)) return [];
    const body = bodyOf(node);
    const thrown = standIn(body, language);
    if (thrown) {
      const isCertain =
        !hooks.has(node) ||
        confession(thrown, language) === "unfinished" ||
        notes.has(thrown.line) ||
        notes.has(thrown.line - 1);
      return added.has(thrown.line) ? [{ line: thrown.line, isCertain }] : [];
    }
    if (!named.has(node) || !body.every(isFiller)) return [];
    const span = Array.from({ length: lineAt(node.end) - node.line + 1 }, (_, index) => node.line + index);
    const note = span.find((line) => notes.has(line) && added.has(line));
    const says = body.find((step) =>
      [child(step, 0), ...argumentsOf(step)].some(
        ({ kind, text: words }) => kind === "string" && UNFINISHED.test(words) && words !== "todo",
      ),
    );
    const isBare =
      topLevel.has(node) && decoratorsOf(node).length === 0 && body.length === 1 && body[0]?.text === "...";
    const line = note ?? says?.line ?? (isBare ? node.line : 0);
    return added.has(line) ? [{ line, isCertain: true }] : [];
  });
}

function unparsedStubs(path: string, text: string): Stub[] {
  const stubs = statementsOf(path, text).filter((statement) => {
    if (/^(return )?TODO\(/.test(statement.bare)) return true;
    const isConditional =
      /^(if|else|match|switch|case|default|when)\b|=>/.test(statement.bare) ||
      ancestorsOf(statement).some(({ bare }) => /\b(if|else|match|switch|when|abstract)\b/.test(bare));
    return (
      !isConditional &&
      /^(throw|raise|fatalError)/.test(statement.bare) &&
      (UNFINISHED.test(statement.text) || /"TODO\b/.test(statement.text))
    );
  });
  return stubs.map(({ line }) => ({ line, isCertain: true }));
}

/** Stubs among the added lines are errors. A note beside working code is a warning. */
export function stubs(path: string, text: string, context: Context): Finding[] {
  const { added } = context;
  if (/\.(pyi|d\.[cm]?ts)$/.test(path)) return [];
  const notes = new Set(noteLines(path, text));
  const source = sourceOf(path, text);
  const found = source ? parsedStubs(source, notes, context) : unparsedStubs(path, text);
  const lines = new Map(found.filter(({ line }) => added.has(line)).map(({ line, isCertain }) => [line, isCertain]));
  return [
    ...[...lines].map(([line, isCertain]) => (isCertain ? error : warning)("stub", path, line, STUB)),
    ...[...notes]
      .filter((line) => added.has(line) && !lines.has(line))
      .map((line) =>
        warning("todo", path, line, "This comment says that work is left. Finish it, or record it in the hand-off."),
      ),
  ];
}
