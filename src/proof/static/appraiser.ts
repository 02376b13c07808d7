import { assertionOf, isTautology } from "../source/assertions.ts";
import {
  argumentsOf,
  bodyOf,
  chainOf,
  child,
  descendants,
  fingerprint,
  isFalsy,
  meaning,
  resolved,
  type Syntax,
  spelling,
} from "../source/syntax.ts";

/** From the best that a test does to the least. */
const WORTH = ["real", "swallowed", "tautology", "nothing"] as const;
export type Worth = (typeof WORTH)[number];

const CHECKING_NAME =
  /assert|expect|should|verif|(^|[._])(check|ensure|must|require|validate|compare|fail|raises|warns|deprecated_call|throws|rejects|(get|find)(All)?By[A-Z]|waitFor)|snapshot|\.(match|plan)$/i;
/** An assertion of tape, tap or AVA, taken from the test's parameter under any name. */
const FROM_CONTEXT = /^<slot>\.(is|not|ok|notOk|true|false|same|(deep|strict|not)?[eE]quals?|strictSame|like|pass)$/;
const ONLY_SETS_UP = /^expect(\.(assertions|hasAssertions|any\w*|\w+Containing))?$|^console\.assert$/;
const TEST_HELPER = /(^|[/.])_?(tests?|helpers?|support|conftest|testing|test[-_]?utils?)\b/i;
/** The fingerprint of what an `except` names: nothing, or a type that takes in a failed assertion. */
const CATCHES_FAILURE = /^list:\(\)$|:(Base)?Exception\(|AssertionError/;
const SUPPRESSES_FAILURE = /suppress\(.{0,40}name:(AssertionError|Exception)/;
const MAX_HELPER_DEPTH = 3;

function best(worths: Worth[]): Worth {
  return WORTH.find((worth) => worths.includes(worth)) ?? "nothing";
}

/** Finds the best assertion that a test reaches, through the file's own helpers too. */
export class Appraiser {
  private readonly methods = new Map<string, Syntax>();
  /** Names that are assigned again somewhere, so their first value says nothing. */
  private readonly reassigned = new Set<string>();
  private readonly helpers = new Map<Syntax, Worth>();

  constructor(
    tree: Syntax,
    private readonly isPython: boolean,
  ) {
    const declared = new Set<string>();
    for (const node of descendants(tree)) {
      const name = child(node, 0).text;
      if (node.kind === "declare" && child(node, 1).kind === "function") this.methods.set(name, child(node, 1));
      if (
        node.kind === "assign" ||
        /^(\+\+|--)$/.test(node.text) ||
        (isPython && node.kind === "declare" && declared.has(name))
      )
        this.reassigned.add(name);
      if (node.kind === "declare") declared.add(name);
    }
  }

  private ofHelper(helper: Syntax, depth: number): Worth {
    if (!this.helpers.has(helper) && depth < MAX_HELPER_DEPTH) {
      this.helpers.set(helper, "nothing");
      this.helpers.set(helper, this.ofBlock(bodyOf(helper), depth + 1));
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
    if (method || resolved(child(node, 0)).kind === "function" || ONLY_SETS_UP.test(name)) return best(own);
    // What an imported helper does cannot be seen from here, so one that is handed the test's context is trusted.
    const handsOver = argumentsOf(node).some(
      (part) =>
        part.kind === "name" && (/^(t|self|done|assert|expect)$/.test(part.text) || FROM_CONTEXT.test(meaning(part))),
    );
    const isHelper =
      chainOf(node, resolved)[0]?.kind === "module" &&
      child(node, 0).kind === "name" &&
      TEST_HELPER.test(meaning(node).replace(/\.\w+$/, ""));
    // A row of a table can bring its own function.
    const isFromRow =
      child(node, 0).kind === "name" &&
      chainOf(node, resolved)[0]?.text === "item" &&
      meaning(node).startsWith("<slot>");
    const failsWith = /^(done|reject)$/.test(name) && node.children.length > 1;
    const isCheck = CHECKING_NAME.test(name) || (!this.isPython && FROM_CONTEXT.test(meaning(node)));
    return isCheck || handsOver || isHelper || isFromRow || failsWith ? "real" : best(own);
  }

  private ofTry(node: Syntax, depth: number): Worth {
    const [attempt = node, ...handlers] = node.children;
    const catchesFailure = (handler: Syntax) =>
      handler.kind === "catch" || CATCHES_FAILURE.test(fingerprint(child(handler, 0)));
    const passesOn = (handler: Syntax) =>
      descendants(handler).some(({ kind }) => kind === "throw" || kind === "assign") ||
      this.of(child(handler, 1), depth) === "real";
    const inside = this.of(attempt, depth);
    const isSwallowed = inside === "real" && handlers.some((handler) => catchesFailure(handler) && !passesOn(handler));
    return best([isSwallowed ? "swallowed" : inside, ...handlers.map((handler) => this.of(child(handler, 1), depth))]);
  }

  private ofBlock(statements: Syntax[], depth: number): Worth {
    const end = statements.findIndex(({ kind }) => kind === "return");
    return best(statements.slice(0, end < 0 ? undefined : end + 1).map((node) => this.of(node, depth)));
  }

  of(node: Syntax, depth = 0): Worth {
    const inner = () => best(node.children.map((part) => this.of(part, depth)));
    const assertion = assertionOf(node, this.isPython);
    if (assertion) {
      const isSettled = (operand: Syntax) => !descendants(operand).some(({ text }) => this.reassigned.has(text));
      const isFake =
        resolved(assertion.root).kind === "function" && this.ofHelper(resolved(assertion.root), depth) !== "real";
      return isFake || isTautology(assertion, isSettled) ? "tautology" : "real";
    }
    switch (node.kind) {
      case "throw":
        return "real";
      case "block":
        return this.ofBlock(node.children, depth);
      case "try":
        return this.ofTry(node, depth);
      case "declare":
        return child(node, 1).kind === "function" && !node.used ? "nothing" : inner();
      case "if":
        return isFalsy(child(node, 0)) ? this.of(child(node, 2), depth) : inner();
      case "each":
        return child(node, 1).kind === "list" && child(node, 1).children.length === 0 ? "nothing" : inner();
      case "with": {
        const worth = inner();
        return worth === "real" && SUPPRESSES_FAILURE.test(fingerprint(child(node, 0))) ? "swallowed" : worth;
      }
      case "member":
        return /\.should\./.test(spelling(node)) ? "real" : inner();
      case "call": {
        const dropsErrors =
          child(node, 0).text === "catch" && child(node, 1).kind === "function" && bodyOf(child(node, 1)).length === 0;
        const worth = best([this.ofCall(node, depth), inner()]);
        return dropsErrors && worth === "real" ? "swallowed" : worth;
      }
      default:
        return inner();
    }
  }
}
