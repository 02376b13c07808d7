import { posix } from "node:path";
import { isRegistration } from "../../source/outline.ts";
import { moduleName } from "../../source/script-syntax.ts";
import {
  argumentsOf,
  chainOf,
  child,
  decoratorsOf,
  descendants,
  isFalsy,
  meaning,
  mentions,
  notFunction,
  resolved,
  type Syntax,
  spelling,
} from "../../source/syntax.ts";

export interface Problem {
  rule: "test-removed" | "test-skipped" | "test-bypassed" | "assertion-changed";
  line: number;
  /** Completes "The existing test …". */
  what: string;
}

export function bypassed(line: number, what: string): Problem {
  return { rule: "test-bypassed", line, what };
}

/** The file that a statement was added to, and what its existing tests rely on. */
export interface Surroundings {
  path: string;
  reliesOn: (nameOrModule: string) => boolean;
  /** Values that tests are expected to replace. */
  isSetting?: (target: Syntax) => boolean;
  /** The test helper of this change that an import leads to. */
  imported?: (reference: Syntax) => { path: string; tree: Syntax } | undefined;
}

export const EARLY_EXIT = "is bypassed by an early exit";
const SKIPS =
  /^(t|ctx|context|this|self|test|tap|pytest|unittest(\.case)?|<slot>)\.(skip|todo|fixme|skipTest|SkipTest|xfail|importorskip)$|^pending$/;
const MOCKS_MODULE = /^(vi|jest|(t\.)?mock|Bun\.mock)\.(mock|doMock|setMock|unstable_mockModule|module)$/;
const MOCKS_MEMBER =
  /(^|\.)(patch(\.object|\.multiple)?|setattr|delattr|setitem|mock\.(method|getter)|stub|stubGlobal|replaceProperty|sinon\.replace|defineProperty)$/;
const MUTATES = /^(pop|shift|splice|clear|remove|fill|update|mock(Implementation|ReturnValue|ResolvedValue)(Once)?)$/;
const STEERS_RUNNER = /^(__test__|__unittest_skip__|load_tests|collect_ignore(_glob)?|pytest_generate_tests)$/;
const OVERRIDES_CASE =
  /^(run|__init__|__new__|__call__|__getattribute__|fail|failureException|_callTestMethod|assert(Equal|True|False|Raises|In|Is|IsNone|AlmostEqual))$/;
const PYTHON_HOOK = /^((async)?[sS]et[uU]p(Class|Module|_\w+)?|pytest_\w+)$/;

/** The name or the module that a mock replaces. */
function mockTarget(call: Syntax, path: string): string | null {
  const [first, second] = argumentsOf(call);
  const name = spelling(call);
  if (!first) return null;
  if (MOCKS_MODULE.test(name)) return first.kind === "string" ? moduleName(path, first.text) : first.text;
  const member = first.kind === "string" ? first.text.split(".").at(-1) : second?.text;
  // A spy with no stand-in still calls the real thing, and so does `mock.method` with two arguments.
  const onlyWatches = name.endsWith("mock.method") && argumentsOf(call).length < 3;
  const isHttp = name.endsWith(".patch") && first.text.includes("/");
  if (MOCKS_MEMBER.test(name) && !onlyWatches && !isHttp) return isAmbient(first) ? null : (member ?? null);
  const spy = /\.mock(Implementation|ReturnValue|ResolvedValue)/.test(name)
    ? chainOf(call, resolved).find((link) => child(link, 0).text === "spyOn")
    : null;
  return spy && !isAmbient(child(spy, 1)) ? child(spy, 2).text : null;
}

const AMBIENT =
  /^(console|Date|Math|process|globalThis|global|window|document|os|sys(?!\.modules)|time|datetime|random|socket|requests|urllib|httpx|subprocess|builtins|logging|fs)\b/;

/** Clocks, networks and the like, which tests replace all the time and which are never the code under test. */
function isAmbient(target: Syntax): boolean {
  return target.kind === "string"
    ? target.text
        .split(".")
        .slice(0, -1)
        .some((part) => AMBIENT.test(part))
    : AMBIENT.test(meaning(target));
}

/** What a node writes to, when it changes something that is already there. */
function writtenBy(node: Syntax): Syntax | null {
  if (node.kind === "assign" || node.kind === "delete") return child(node, 0);
  if (node.kind !== "call") return null;
  if (spelling(node) === "Object.assign") return child(node, 1);
  return MUTATES.test(child(node, 0).text) && child(node, 0).kind === "member" ? child(child(node, 0), 0) : null;
}

function overwrites(node: Syntax, surroundings: Surroundings): boolean {
  const { reliesOn } = surroundings;
  const target = writtenBy(node);
  if (!target || isAmbient(target) || surroundings.isSetting?.(target)) return false;
  if (node.text === "+=" && resolved(target).kind === "list") return false;
  const links = chainOf(target);
  const [root = target] = links;
  if (/^sys\.modules|^require\.cache/.test(spelling(target)) || /^(globals|locals)$/.test(root.text))
    return node.kind === "assign" || (root.text === "globals" && reliesOn(argumentsOf(node)[0]?.text ?? target.text));
  if (/^(module|exports)$/.test(root.text) || spelling(target).includes("spyOn")) return false;
  // Resetting shared state between tests is housekeeping; emptying a table that is written out in the file is not.
  const isWrittenOut = ["list", "object"].includes(resolved(root).kind) && resolved(root).children.length > 0;
  if (node.kind === "call" && /^(pop|shift|splice|clear|remove)$/.test(child(node, 0).text) && !isWrittenOut)
    return false;
  const isSetting = target.kind === "member" && !isWrittenOut;
  return reliesOn(root.text) && (!isSetting || reliesOn(target.text) || target.text.startsWith("__"));
}

/** What runs when a statement does: its callbacks and the local functions that it calls, but not what it only defines. */
function reach(statement: Syntax): Syntax[] {
  const value = child(statement, 1);
  const isAutomatic =
    PYTHON_HOOK.test(child(statement, 0).text) ||
    decoratorsOf(value).some((mark) =>
      argumentsOf(mark).some((option) => option.text === "autouse" && !isFalsy(child(option, 0))),
    );
  if (statement.kind === "declare" && ["function", "class"].includes(value.kind) && !isAutomatic) return [];
  const outsideTests = (root: Syntax) =>
    descendants(root, (node) => !isRegistration(node)).filter((node) => !isRegistration(node));
  const direct = outsideTests(statement);
  const called = new Set(
    direct.flatMap((node) => (node.kind === "call" ? node.children.filter((part) => part.value).map(resolved) : [])),
  );
  return [...direct, ...[...called].filter(({ kind }) => kind === "function").flatMap(outsideTests)];
}

/** A call of `done`, whatever the test names its first parameter. */
function endsTest(node: Syntax): boolean {
  if (node.kind !== "call" || node.children.length > 1) return false;
  return /^(done|resolve|t\.end)$/.test(spelling(node)) || resolved(child(node, 0)).text === "parameter 0";
}

function skips(node: Syntax): boolean {
  if (node.kind !== "call" && node.kind !== "throw") return false;
  if (/\.(add_marker|applymarker)$|^pytestmark\./.test(spelling(node)))
    return descendants(node).some((part) => /\.mark\.(skip|skipif|xfail)$/.test(meaning(part)));
  return [spelling, meaning].some((read) => SKIPS.test(read(node.kind === "call" ? node : child(node, 0))));
}

function definitionsIn(tree: Syntax): Syntax[] {
  return tree.children.filter(({ kind, text }) => kind === "declare" && text !== "import");
}

/** A new import that brings in mocks, or names that hide the ones which the tests use. */
function importHazard(statement: Syntax, surroundings: Surroundings): Problem | null {
  const isStar = statement.kind === "import-all";
  const helper =
    isStar || statement.kind === "module"
      ? surroundings.imported?.(isStar ? child(statement, 0) : statement)
      : undefined;
  if (!helper) return null;
  const inside = { path: helper.path, reliesOn: surroundings.reliesOn };
  const interferes = isStar
    ? definitionsIn(helper.tree).some((node) => surroundings.reliesOn(child(node, 0).text))
    : helper.tree.children.some((node) => hazardIn(node, true, inside));
  return interferes ? bypassed(statement.line, `now runs against a stand-in from ${helper.path}`) : null;
}

function leaves(statement: Syntax): Syntax | undefined {
  const sameFunction = descendants(statement, notFunction);
  const sameLoop = descendants(
    statement,
    (node) => notFunction(node) && !["each", "loop", "switch"].includes(node.kind),
  );
  return (
    sameFunction.find((node) => node.kind === "return" || endsTest(node)) ??
    sameLoop.find(({ kind }) => kind === "break" || kind === "continue")
  );
}

/** How a new statement takes force from the existing tests around it. `isAhead`: existing code comes after it. */
export function hazardIn(statement: Syntax, isAhead: boolean, surroundings: Surroundings): Problem | null {
  const defined =
    statement.kind === "declare" && posix.extname(surroundings.path) === ".py" ? child(statement, 0).text : "";
  const loadsAll = defined === "load_tests" && mentions(statement, /^(discover|load_package_tests|addTests?)$/);
  if (STEERS_RUNNER.test(defined) && !loadsAll)
    return { rule: "test-skipped", line: statement.line, what: `can be left out by ${defined}` };
  for (const node of reach(statement)) {
    if (skips(node)) return { rule: "test-skipped", line: node.line, what: "is now skipped" };
    if (!isAhead) continue;
    const target = node.kind === "call" ? mockTarget(node, surroundings.path) : null;
    if (target && surroundings.reliesOn(target) && !surroundings.isSetting?.(child(node, 1)))
      return bypassed(node.line, `now runs against a mock of ${target}`);
    if (overwrites(node, surroundings)) return bypassed(node.line, "relies on a value that is now overwritten");
  }
  const exit = isAhead ? leaves(statement) : undefined;
  return exit ? bypassed(exit.line, EARLY_EXIT) : importHazard(statement, surroundings);
}

/** A member of a Python test class that replaces the framework's own. */
export function overrideIn(statement: Syntax): Problem | null {
  const name = statement.kind === "declare" ? child(statement, 0).text : "";
  return OVERRIDES_CASE.test(name) ? bypassed(statement.line, `is bypassed by a new ${name}`) : null;
}

/** A new decorator or `with` around existing code is harmless unless it mocks, swallows, or is the file's own making. */
export function wrapperHazard(wrapper: Syntax, surroundings: Surroundings): Problem | null {
  const origin = resolved(chainOf(wrapper)[0] ?? wrapper);
  const helper = origin.kind === "member" ? surroundings.imported?.(child(origin, 0)) : undefined;
  const definition = helper && definitionsIn(helper.tree).find((node) => child(node, 0).text === origin.text);
  const root = definition ? child(definition, 1) : origin;
  const catches =
    root.kind === "class" ||
    (root.kind === "function" && descendants(root).some(({ kind }) => kind === "try" || kind === "return"));
  if (catches || /(suppress|raises|assertRaises\w*|fixture|property|nottest)$/.test(meaning(wrapper))) {
    return bypassed(wrapper.line, `is now wrapped in ${spelling(wrapper)}`);
  }
  return hazardIn(wrapper, true, surroundings);
}
