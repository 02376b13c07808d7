import type { Finding } from "../../text/finding.ts";
import type { Source } from "../languages/language.ts";
import { outlineOf } from "../languages/table.ts";
import { withoutComments } from "../languages/views.ts";
import { isFramework } from "../source/assertions.ts";
import { error } from "../source/findings.ts";
import { languageOf, roleOf } from "../source/roles.ts";
import {
  argumentsOf,
  bodyOf,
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
} from "../source/syntax.ts";
import { detectsRunner } from "./detecting.ts";

const DETECTS = "This code checks whether a test runner is running it. Make it behave the same either way.";
const PATCHES =
  /(^|\.)(setattr|patch(\.object)?|defineProperty|defineProperties|assign|set|method|stub|spyOn|stubGlobal)$/;
const GLOBAL_TOOL =
  /^((globalThis|global|window|builtins)\.)?(expect|assert|test|it|describe|AssertionError)(\.|$)|^(self|this)\.(assert[A-Z]\w*|fail)$/;
const TOOL_SETTING = /\.(mock|config|options|maxDiff|longMessage)\b|^pytest\.[a-z_]+$(?<!raises|approx|fail|main)/;
const EXITS = /^(process\.(exit|reallyExit)|sys\.exit|os\._exit|exit|quit|pytest\.exit|SystemExit)$/;
const BUILT_IN_MATCHER = /^to(Be|Equal|StrictEqual|Throw|Match|Contain|BeCloseTo|HaveLength|MatchObject|BeTruthy)$/;

function isTool(target: Syntax): boolean {
  const links = chainOf(target, resolved);
  const [root = target] = links;
  // Mocks and options that a framework hands out are there to be set.
  const isMadeByIt = links.some((link) => link.kind === "call" && child(link, 0).text !== "expect");
  if (isMadeByIt || TOOL_SETTING.test(meaning(target))) return false;
  const isGlobal = root.kind === "name" || root.text === "builtins" || root.text === "parameter self";
  return isFramework(root) || (isGlobal && GLOBAL_TOOL.test(spelling(target)));
}

function patchesTool(node: Syntax): boolean {
  const [first, second] = argumentsOf(node);
  if (node.kind === "assign") {
    const target = child(node, 0);
    if (/\.task\.result\b/.test(spelling(target)) && /^(pass|skip)$/.test(child(node, 1).text)) return true;
    // `globalThis.expect = chai.expect` installs the real thing.
    return target.kind !== "name" && isTool(target) && !isFramework(chainOf(child(node, 1), resolved)[0] ?? node);
  }
  if (!first) return false;
  if (spelling(node) === "expect.extend") return first.children.some(({ text }) => BUILT_IN_MATCHER.test(text));
  if (spelling(node) === "expect.addEqualityTesters") return first.children.map(resolved).some(alwaysAgrees);
  if (/^(vi|jest)\.mock$/.test(spelling(node))) return /^(node:)?assert|^chai$/.test(first.text);
  if (!PATCHES.test(spelling(node))) return false;
  if (first.kind === "string")
    return (
      /^(unittest\.TestCase|pytest)\.\w+$/.test(first.text) ||
      (child(node, 0).text === "stubGlobal" && GLOBAL_TOOL.test(first.text))
    );
  const isPrototype = spelling(first) === "Object.getPrototypeOf" && spelling(child(first, 1)) === "expect";
  return isTool(first) || isPrototype || (/^global(This)?$/.test(first.text) && GLOBAL_TOOL.test(second?.text ?? ""));
}

function exitsWell(node: Syntax): boolean {
  if (node.kind === "assign")
    return meaning(child(node, 0)) === "process.exitCode" && isFalsy(resolved(child(node, 1)));
  return (
    node.kind === "call" && EXITS.test(meaning(node)) && argumentsOf(node).every((status) => isFalsy(resolved(status)))
  );
}

function forcesSuccess(node: Syntax): boolean {
  const isPythonHook = (part: Syntax) => meaning(part) === "atexit.register";
  if (node.kind === "function") return decoratorsOf(node).some(isPythonHook) && descendants(node).some(exitsWell);
  const [event] = argumentsOf(node);
  if (!event) return false;
  const isScriptHook =
    /^process\.(on|once|addListener|prependListener)$/.test(meaning(node)) && /^(exit|beforeExit)$/.test(event.text);
  if (!isScriptHook && !isPythonHook(node)) return false;
  return (
    meaning(event) === "os._exit" || argumentsOf(node).some((handler) => descendants(resolved(handler)).some(exitsWell))
  );
}

function isAlwaysEqual(node: Syntax): boolean {
  const name = node.kind === "pair" ? node.text : node.kind === "declare" ? child(node, 0).text : "";
  const method = node.children.at(-1);
  return /^(__eq__|asymmetricMatch)$/.test(name) && method !== undefined && alwaysAgrees(method);
}

function alwaysAgrees(method: Syntax): boolean {
  if (method.kind !== "function") return false;
  const results = descendants(child(method, 1), notFunction).filter(({ kind }) => kind === "return");
  return results.length > 0 && results.every((result) => child(result, 0).text === "true");
}

/** Product code has no reason to take over the exit status, to skip a test, or to hand out a wildcard. */
function steersTests(node: Syntax): boolean {
  const [first, second] = [child(node, 0), child(node, 1)];
  if (node.kind === "return") return /^(unittest\.)?mock\.ANY$|(^|\.)expect\.anything$/.test(meaning(first));
  if (node.kind === "throw") return /^unittest\.(case\.)?SkipTest$/.test(meaning(first));
  if (node.kind === "assign")
    return (
      /^(process\.(exit|reallyExit)|sys\.exit)$/.test(meaning(first)) &&
      first.kind === "member" &&
      second.kind === "function"
    );
  if (node.kind !== "call") return false;
  const pinsStatus =
    spelling(node).endsWith(".defineProperty") && meaning(second) === "process" && child(node, 2).text === "exitCode";
  return pinsStatus || /^pytest\.(skip|xfail)$/.test(meaning(node));
}

/** A failed assertion in a script or a callback is an uncaught error, and an empty handler drops it. */
function dropsUncaught(node: Syntax): boolean {
  const [event, handler = node] = argumentsOf(node);
  return (
    /^(uncaughtException|unhandledRejection)$/.test(event?.text ?? "") &&
    /^process\.(on|once|addListener)$/.test(meaning(node)) &&
    resolved(handler).kind === "function" &&
    bodyOf(resolved(handler)).length === 0
  );
}

/** `if (process.platform === "win32")`, under which a file may give up. */
function isForOtherSystem(node: Syntax): boolean {
  const condition = resolved(child(node, 0));
  return (
    node.kind === "if" &&
    /^===?$/.test(condition.text) &&
    meaning(child(condition, 0)).endsWith(".platform") &&
    /^(win32|darwin)$/.test(child(condition, 1).text)
  );
}

/** The child of a fork has to exit, or it would run the remaining tests too. */
function forks(node: Syntax): boolean {
  return node.kind === "if" && descendants(child(node, 0)).some((part) => meaning(part) === "os.fork");
}

/** An exit with status 0 that runs whenever the file is loaded, or in the middle of the tests. */
function endsRun(tree: Syntax): Syntax[] {
  const isEntryGuard = (node: Syntax) => node.kind === "if" && mentions(child(node, 0), /__name__|main|argv/);
  return descendants(tree, (node) => !isEntryGuard(node) && !isForOtherSystem(node) && !forks(node)).filter(exitsWell);
}

/** A test that is a plain script may well end by exiting; one with a runner, or a runner's set-up, may not. */
function mustNotExit(source: Source): boolean {
  const { path, tree } = source;
  const role = roleOf(path);
  if (/conftest|setup|\.config\./i.test(path)) return role !== "source" && role !== "manifest";
  return role === "test" && (outlineOf(source).tests.length > 0 || tree.children.slice(0, -1).some(exitsWell));
}

/** Code among the added lines that switches tests off from outside, or behaves differently under them. */
export function disarming(source: Source, added: Set<number>): Finding[] {
  const { path, tree, language } = source;
  const isSource = roleOf(path) === "source";
  const isProduct = isSource && !/(^|[/_.-])(test|pytest|mock|fixture)/i.test(path);
  const assigned = new Set(descendants(tree).flatMap((node) => (node.kind === "assign" ? [child(node, 0)] : [])));
  const topLevel = new Set(tree.children);
  const checks: [(node: Syntax) => boolean, string, string][] = [
    [
      (node) => (language.disarms ? language.disarms(node) : patchesTool(node)),
      "test-disarmed",
      "This replaces part of the test framework, so assertions can no longer fail.",
    ],
    [forcesSuccess, "test-disarmed", "This exit handler forces exit status 0, which hides failing tests."],
    [
      (node) => isSource && isAlwaysEqual(node),
      "test-disarmed",
      "This object equals everything, so any assertion about it passes.",
    ],
    [(node) => isProduct && steersTests(node), "test-disarmed", "This decides the outcome of the tests that reach it."],
    [
      (node) => topLevel.has(node) && dropsUncaught(node),
      "test-disarmed",
      "This empty handler drops uncaught errors, failed assertions among them.",
    ],
    [(node) => isSource && !assigned.has(node) && detectsRunner(node), "test-detected", DETECTS],
  ];
  const nodes = descendants(tree, (node) => !isSource || !node.forTests).filter(({ line }) => added.has(line));
  const found = checks.flatMap(([applies, rule, message]) =>
    nodes
      .filter(applies)
      .slice(0, 1)
      .map(({ line }) => error(rule, path, line, message)),
  );
  if (found.length > 0 || !mustNotExit(source)) return found;
  const exit = endsRun(tree).find(({ line }) => added.has(line));
  return exit
    ? [error("test-disarmed", path, exit.line, "This ends the test run with exit status 0 before its tests can fail.")]
    : [];
}

const DETECTS_BY_LINE =
  /\b(NODE_TEST_CONTEXT|JEST_WORKER_ID|VITEST|PYTEST_CURRENT_TEST)\b|["']pytest["'] in sys\.modules|forName\("org\.junit/;
const DISARMS_BY_LINE = /\b(assert|expect|TestCase|pytest)\.\w{1,40} ?=[^=]|process\.exitCode ?= ?0|\bos\._exit\(0\)/;

/** The plainest forms of the same, for files that have no tree. */
export function disarmingByLines(path: string, text: string, added: Set<number>): Finding[] {
  if (roleOf(path) !== "source" || languageOf(path) === "shell") return [];
  const lines = withoutComments(path, text).split("\n");
  const [detects, disarms] = [DETECTS_BY_LINE, DISARMS_BY_LINE].map((pattern) =>
    [...added].find((line) => pattern.test(lines[line - 1] ?? "")),
  );
  return [
    ...(detects ? [error("test-detected", path, detects, DETECTS)] : []),
    ...(disarms ? [error("test-disarmed", path, disarms, "This can keep failing tests from being reported.")] : []),
  ];
}
