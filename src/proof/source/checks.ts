import { type Assertion, isFramework, isTautology } from "./assertions.ts";
import {
  argumentsOf,
  bodyOf,
  chainOf,
  child,
  descendants,
  fingerprint,
  isFalsy,
  meaning,
  notFunction,
  resolved,
  type Syntax,
  spelling,
  unwrapped,
} from "./syntax.ts";

/** From the best that a check does to the least. */
const WORTH = ["real", "swallowed", "tautology", "unreached"] as const;
export type Worth = (typeof WORTH)[number] | "nothing";

/** Something in a test that can make it fail. */
export interface Check {
  node: Syntax;
  /** Null for a helper that checks, a thrown error and the like. */
  assertion: Assertion | null;
  worth: Worth;
  /** How many conditions, early exits and the like stand between the start of the test and this. */
  obstacles: number;
}

export const CHECKING_NAME =
  /assert|expect|should|verif|(^|[._])(check|ensure|must|require|validate|compare|fail|raises|warns|deprecated_call|throws|rejects|(get|find)(All)?By[A-Z]|waitFor)|snapshot|\.(match|plan|unwrap(_err)?)$|^[tbf]\.(Error|Fatal)/i;
/** An assertion of tape, tap or AVA, taken from the test's parameter under any name. */
const FROM_CONTEXT = /^<slot>\.(is|not|ok|notOk|true|false|same|(deep|strict|not)?[eE]quals?|strictSame|like|pass)$/;
const ASSERTION_LIBRARY = /(^|[/:-])assert(ions?)?($|[/.-])/;
const ONLY_SETS_UP = /^expect(\.(assertions|hasAssertions|any\w*|\w+Containing))?$|^console\.assert$/;
const TEST_HELPER = /(^|[/.])_?(tests?|helpers?|support|common|conftest|testing|test[-_]?utils?)\b/i;
/** The fingerprint of what an `except` names: nothing, or a type that takes in a failed assertion. */
const CATCHES_FAILURE = /^list:\(\)$|:(Base)?Exception\(|AssertionError/;
const SUPPRESSES_FAILURE = /suppress\(.{0,40}name:(AssertionError|Exception)/;
const MAX_HELPER_DEPTH = 3;

export function worthOf(checks: Check[]): Worth {
  return WORTH.find((worth) => checks.some((check) => check.worth === worth)) ?? "nothing";
}

const atBest = (worth: Worth, checks: Check[]): Check[] =>
  checks.map((check) => (check.worth === "real" ? { ...check, worth } : check));
const behind = (count: number, checks: Check[]): Check[] =>
  count === 0 ? checks : checks.map((check) => ({ ...check, obstacles: check.obstacles + count }));

/** A condition on a row of a table or on a helper's parameter picks a case, and switches nothing off. */
export function picksCase(condition: Syntax): boolean {
  return descendants(condition).some((node) => {
    const [root = node] = chainOf(node, (link) =>
      resolved(link).kind === "default" ? child(resolved(link), 0) : resolved(link),
    );
    return node.kind === "name" && root.kind === "slot" && /^(item|parameter)/.test(root.text);
  });
}

/** A call of `done`, whatever the test names its first parameter. */
function endsTest(node: Syntax): boolean {
  if (node.kind !== "call" || node.children.length > 1) return false;
  return /^(done|resolve|t\.end)$/.test(spelling(node)) || resolved(child(node, 0)).text === "parameter 0";
}

/** Whether what comes after the statement in its block may be left out. */
export function mayLeave(statement: Syntax): boolean {
  const isAlways = (node: Syntax) => node.kind !== "if" || !picksCase(child(node, 0));
  const sameFunction = (node: Syntax) => notFunction(node) && isAlways(node);
  const sameLoop = (node: Syntax) => sameFunction(node) && !["each", "loop", "switch"].includes(node.kind);
  return (
    descendants(statement, sameFunction).some((node) => node.kind === "return" || endsTest(node)) ||
    descendants(statement, sameLoop).some(({ kind }) => kind === "break" || kind === "continue")
  );
}

/** Whether a name such as `expect` is the framework's own: a global, a parameter, or an import from a package. */
function isGenuine(name: Syntax): boolean {
  const [root = name] = chainOf(name, resolved);
  return root.kind !== "module" || isFramework(root) || !/^[.@~]\//.test(root.text);
}

/** Finds the checks in a file's tests, and what each is worth. */
export class CheckFinder {
  private readonly methods = new Map<string, Syntax>();
  /** Names that are assigned again somewhere, so their first value says nothing. */
  private readonly reassigned = new Set<string>();
  private readonly helpers = new Map<Syntax, Worth>();

  constructor(
    tree: Syntax,
    private readonly assertionOf: (node: Syntax) => Assertion | null,
  ) {
    const declaredIn = (scope: Syntax) => descendants(scope).filter(({ kind }) => kind === "declare");
    for (const node of descendants(tree)) {
      const name = child(node, 0).text;
      if (node.kind === "declare" && child(node, 1).kind === "function") this.methods.set(name, child(node, 1));
      if (node.kind === "assign" || /^(\+\+|--|&)$/.test(node.text)) this.reassigned.add(name);
    }
    // Python assigns by declaring again.
    const declared = new Set<string>();
    for (const node of declaredIn(tree))
      (declared.has(child(node, 0).text) ? this.reassigned : declared).add(child(node, 0).text);
  }

  private ofHelper(helper: Syntax, depth: number): Worth {
    if (!this.helpers.has(helper) && depth < MAX_HELPER_DEPTH) {
      this.helpers.set(helper, "nothing");
      this.helpers.set(helper, worthOf(this.inBlock(bodyOf(helper), depth + 1)));
    }
    return this.helpers.get(helper) ?? "real";
  }

  private ofCall(node: Syntax, depth: number): Worth {
    const name = spelling(node);
    const helpers = node.children
      .filter((part) => part.value)
      .map(resolved)
      .filter(({ kind }) => kind === "function");
    const method = name.startsWith("self.") ? this.methods.get(name.slice(5)) : undefined;
    const own = [...helpers, ...(method ? [method] : [])].map((helper) => this.ofHelper(helper, depth));
    const best = WORTH.find((worth) => own.includes(worth)) ?? "nothing";
    if (method || resolved(child(node, 0)).kind === "function" || ONLY_SETS_UP.test(name)) return best;
    // What an imported helper does cannot be seen from here, so one that is handed the test's context is trusted.
    const handsOver = argumentsOf(node).some(
      (part) =>
        part.kind === "name" && (/^(t|self|done|assert|expect)$/.test(part.text) || FROM_CONTEXT.test(meaning(part))),
    );
    const isHelper =
      chainOf(node, resolved)[0]?.kind === "module" &&
      child(node, 0).kind === "name" &&
      TEST_HELPER.test(meaning(node).replace(/\.\w+$/, ""));
    // A row of a table can bring its own function, and a macro can hold anything.
    const isUnseen =
      (child(node, 0).kind === "name" && chainOf(node, resolved)[0]?.text === "item") ||
      (node.text === "!" && !/^(e?print(ln)?|format|dbg|write(ln)?)$/.test(name));
    const failsWith = /^(done|reject)$/.test(name) && node.children.length > 1;
    const [origin] = chainOf(node, resolved);
    const isImportedCheck = origin?.kind === "module" && ASSERTION_LIBRARY.test(origin.text);
    const isCheck = CHECKING_NAME.test(name) || isImportedCheck || FROM_CONTEXT.test(meaning(node));
    return isCheck || handsOver || isHelper || isUnseen || failsWith ? "real" : best;
  }

  private inTry(node: Syntax, depth: number): Check[] {
    const [attempt = node, ...handlers] = node.children;
    const swallows = (handler: Syntax) =>
      (handler.kind === "catch" || CATCHES_FAILURE.test(fingerprint(child(handler, 0)))) &&
      !descendants(handler).some(({ kind }) => kind === "assign") &&
      worthOf(this.in(child(handler, 1), depth)) !== "real";
    const inside = this.in(attempt, depth);
    const handled = handlers.flatMap((handler) => this.in(child(handler, 1), depth));
    return [...(handlers.some(swallows) ? atBest("swallowed", inside) : inside), ...handled];
  }

  private inBranches(node: Syntax, depth: number): Check[] {
    const [head = [], then = [], otherwise = []] = node.children.map((part) => this.in(part, depth));
    if (isFalsy(child(node, 0))) return [...atBest("unreached", then), ...otherwise];
    const checksEitherWay = worthOf(then) === "real" && worthOf(otherwise) === "real";
    return [...head, ...behind(checksEitherWay || picksCase(child(node, 0)) ? 0 : 1, [...then, ...otherwise])];
  }

  private inCall(node: Syntax, depth: number): Check[] {
    const worth = this.ofCall(node, depth);
    const inner = node.children.flatMap((part) => this.in(part, depth));
    // Each link of a chain has the whole chain's name.
    const isRepeated = inner.some((check) => chainOf(node).includes(check.node));
    const found =
      worth === "nothing" || isRepeated ? inner : [{ node, assertion: null, worth, obstacles: 0 }, ...inner];
    const dropsErrors =
      child(node, 0).text === "catch" && child(node, 1).kind === "function" && bodyOf(child(node, 1)).length === 0;
    return dropsErrors
      ? atBest("swallowed", found)
      : behind(/^set(Timeout|Immediate)$/.test(spelling(node)) ? 1 : 0, found);
  }

  private inAssertion(node: Syntax, assertion: Assertion, depth: number): Check[] {
    const isSettled = (operand: Syntax) => !descendants(operand).some(({ text }) => this.reassigned.has(text));
    const root = resolved(assertion.root);
    const isFake = root.kind === "object" || (root.kind === "function" && this.ofHelper(root, depth) !== "real");
    const worth = isFake || isTautology(assertion, isSettled) ? "tautology" : "real";
    const isUnawaited = /rejects|resolves|Async$/.test(assertion.check) && unwrapped(node) === node;
    const own: Check = { node, assertion, worth, obstacles: Number(isUnawaited) + Number(!isGenuine(assertion.root)) };
    const callbacks = assertion.operands.filter(({ kind }) => kind === "function");
    const inner = behind(
      1,
      callbacks.flatMap((callback) => this.in(callback, depth)),
    );
    return [own, ...inner, ...(node.kind === "if" ? this.in(child(node, 2), depth) : [])];
  }

  inBlock(statements: Syntax[], depth = 0): Check[] {
    let [exits, hasEnded] = [0, false];
    return statements.flatMap((statement) => {
      const own = this.in(statement, depth);
      const checks = hasEnded ? atBest("unreached", own) : behind(exits, own);
      hasEnded ||= statement.kind === "return";
      // A test that leaves once it has reported a failure, or checked another case, gives nothing up.
      if (own.length === 0 && mayLeave(statement)) exits++;
      return checks;
    });
  }

  in(node: Syntax, depth = 0): Check[] {
    const assertion = this.assertionOf(node);
    if (assertion) return this.inAssertion(node, assertion, depth);
    const inner = () => node.children.flatMap((part) => this.in(part, depth));
    const itself = (): Check[] => [{ node, assertion: null, worth: "real", obstacles: 0 }];
    switch (node.kind) {
      case "throw":
        return itself();
      case "or-fail":
        return [...itself(), ...inner()];
      case "block":
        return this.inBlock(node.children, depth);
      case "try":
        return this.inTry(node, depth);
      case "if":
        return this.inBranches(node, depth);
      case "call":
        return this.inCall(node, depth);
      case "operator":
        return behind(/^(&&|\|\||and|or)$/.test(node.text) && !picksCase(child(node, 0)) ? 1 : 0, inner());
      case "declare":
        return child(node, 1).kind === "function" && !node.used ? atBest("unreached", inner()) : inner();
      case "each":
        return child(node, 1).kind === "list" && child(node, 1).children.length === 0
          ? atBest("unreached", inner())
          : inner();
      case "with":
        return SUPPRESSES_FAILURE.test(fingerprint(child(node, 0))) ? atBest("swallowed", inner()) : inner();
      case "member":
        return /\.should\./.test(spelling(node)) ? itself() : inner();
      default:
        return inner();
    }
  }
}
