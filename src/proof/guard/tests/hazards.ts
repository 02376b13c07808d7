import { moduleName } from "../../languages/script/syntax.ts";
import { picksCase } from "../../source/checks.ts";
import { surplus } from "../../source/lists.ts";
import {
  argumentsOf,
  chainOf,
  child,
  decoratorsOf,
  descendants,
  isFalsy,
  meaning,
  mentions,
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

const SKIPS =
  /^(t|b|ctx|context|this|self|test|tap|pytest|unittest(\.case)?|<slot>)\.(skip|todo|fixme|skipTest|SkipTest|xfail|importorskip|Skipf?|SkipNow)$|^pending$/;
const MOCKS_MODULE = /^(vi|jest|(t\.)?mock|Bun\.mock)\.(mock|doMock|setMock|unstable_mockModule|module)$/;
const MOCKS_MEMBER = /(^|\.)(patch(\.object|\.multiple)?|setattr|mock\.(method|getter)|stub|sinon\.replace)$/;
const STEERS_RUNNER = /^(__test__|__unittest_skip__|load_tests|collect_ignore(_glob)?)$/;
const OVERRIDES_CASE =
  /^(run|__init__|__new__|__call__|__getattribute__|fail|failureException|_callTestMethod|assert(Equal|True|False|Raises|In|Is|IsNone|AlmostEqual))$/;
const HOOK = /^((async)?[sS]et[uU]p(Class|Module|Test|Suite|_\w+)?|pytest_\w+|TestMain)$/;
/** Clocks, networks and the like, which tests replace all the time and which are never the code under test. */
const AMBIENT =
  /^(console|Date|Math|process|globalThis|global|window|document|os|sys|time|datetime|random|socket|requests|urllib|httpx|subprocess|builtins|logging|fs)\b/;

function isAmbient(target: Syntax): boolean {
  const owners = target.kind === "string" ? target.text.split(".").slice(0, -1) : [meaning(target)];
  return owners.some((owner) => AMBIENT.test(owner));
}

/** The name or the module that a node replaces with a stand-in. */
function replacedBy(node: Syntax, path: string): string | null {
  if (node.kind === "assign") {
    const target = child(node, 0);
    const isImported = target.kind === "member" && chainOf(target, resolved)[0]?.kind === "module";
    return isImported && child(node, 1).kind === "function" && !isAmbient(target) ? target.text : null;
  }
  const [first, second] = argumentsOf(node);
  const name = spelling(node);
  if (!first) return null;
  if (MOCKS_MODULE.test(name)) return first.kind === "string" ? moduleName(path, first.text) : first.text;
  const member = first.kind === "string" ? first.text.split(".").at(-1) : second?.text;
  // A spy with no stand-in still calls the real thing, and so does `mock.method` with two arguments.
  const onlyWatches = name.endsWith("mock.method") && argumentsOf(node).length < 3;
  const isHttp = name.endsWith(".patch") && first.text.includes("/");
  if (MOCKS_MEMBER.test(name) && !onlyWatches && !isHttp) return isAmbient(first) ? null : (member ?? null);
  const spy = /\.mock(Implementation|ReturnValue|ResolvedValue)/.test(name)
    ? chainOf(node, resolved).find((link) => child(link, 0).text === "spyOn")
    : null;
  return spy && !isAmbient(child(spy, 1)) ? child(spy, 2).text : null;
}

/** Whether a definition runs without being called: a hook, or a fixture that every test gets. */
export function isAutomatic(statement: Syntax): boolean {
  const isAutouse = (option: Syntax) => option.text === "autouse" && !isFalsy(child(option, 0));
  return (
    HOOK.test(child(statement, 0).text) ||
    decoratorsOf(child(statement, 1)).some((mark) => argumentsOf(mark).some(isAutouse))
  );
}

/** What runs when statements do, for every case: their callbacks and the local functions that they call. */
function reach(statements: Syntax[]): Syntax[] {
  const isDefinition = (node: Syntax) => node.kind === "declare" && ["function", "class"].includes(child(node, 1).kind);
  const inside = (root: Syntax) => descendants(root, (node) => node.kind !== "if" || !picksCase(child(node, 0)));
  const direct = statements.filter((node) => !isDefinition(node) || isAutomatic(node)).flatMap(inside);
  const called = new Set(
    direct.flatMap((node) => (node.kind === "call" ? node.children.filter((part) => part.value).map(resolved) : [])),
  );
  return [...direct, ...[...called].filter(({ kind }) => kind === "function").flatMap(inside)];
}

function skips(node: Syntax): boolean {
  if (node.kind !== "call" && node.kind !== "throw") return false;
  if (/\.(add_marker|applymarker)$|^pytestmark\./.test(spelling(node)))
    return descendants(node).some((part) => /\.mark\.(skip|skipif|xfail)$/.test(meaning(part)));
  return [spelling, meaning].some((read) => SKIPS.test(read(node.kind === "call" ? node : child(node, 0))));
}

/** What can keep the tests after these statements from running. */
export function skipsIn(statements: Syntax[]): Syntax[] {
  const steersRunner = (node: Syntax) =>
    ["declare", "assign"].includes(node.kind) &&
    STEERS_RUNNER.test(child(node, 0).text) &&
    !mentions(node, /^(discover|load_package_tests|addTests?|DocTestSuite)$/);
  return [...statements.filter(steersRunner), ...reach(statements).filter(skips)];
}

/** A new stand-in for something that the old tests call. */
export function newStandIn(
  before: Syntax[],
  after: Syntax[],
  path: string,
  isCalled: (name: string) => boolean,
): Problem | null {
  const standIns = (statements: Syntax[]) =>
    reach(statements).flatMap((node) => {
      const name = replacedBy(node, path);
      return name && isCalled(name) ? [{ name, line: node.line }] : [];
    });
  const [first] = surplus(standIns(before), standIns(after), ({ name }) => name);
  return first ? bypassed(first.line, `now runs against a mock of ${first.name}`) : null;
}

/** A member of a Python test class that replaces the framework's own. */
export function overridesFramework(statement: Syntax): boolean {
  return statement.kind === "declare" && OVERRIDES_CASE.test(child(statement, 0).text);
}
