import type { Finding } from "../../documents/finding.ts";
import { assertionOf, isTautology } from "../source/assertions.ts";
import { error, quoted, warning } from "../source/findings.ts";
import { isSwitchedOff, outlineOf, type TestCase } from "../source/outline.ts";
import { languageOf } from "../source/roles.ts";
import { ancestorsOf, isTestHead, SKIP_MARK, type Statement, statementsOf } from "../source/statements.ts";
import {
  argumentsOf,
  bodyOf,
  chainOf,
  child,
  descendants,
  fingerprint,
  isConstant,
  isFalsy,
  meaning,
  resolved,
  type Syntax,
  spelling,
} from "../source/syntax.ts";

/** From the best that a test does to the least. */
const WORTH = ["real", "swallowed", "tautology", "nothing"] as const;
type Worth = (typeof WORTH)[number];

export interface NewTest {
  path: string;
  line: number;
  name: string;
  worth: Worth | "skipped";
}

const CHECKING_NAME =
  /assert|expect|should|verif|(^|[._])(check|ensure|must|require|validate|compare|fail|raises|warns|deprecated_call|throws|rejects|(get|find)(All)?By[A-Z]|waitFor)|snapshot|\.(match|plan)$/i;
/** An assertion of tape, tap or AVA, taken from the test's parameter under any name. */
const FROM_CONTEXT = /^<slot>\.(is|not|ok|notOk|true|false|same|(deep|strict|not)?[eE]quals?|strictSame|like|pass)$/;
const ONLY_SETS_UP = /^expect(\.(assertions|hasAssertions|any\w*|\w+Containing))?$|^console\.assert$/;
const TEST_HELPER = /(^|[/.])_?(tests?|helpers?|support|conftest|testing|test[-_]?utils?)\b/i;
const MAX_HELPER_DEPTH = 3;

function best(worths: Worth[]): Worth {
  return WORTH.find((worth) => worths.includes(worth)) ?? "nothing";
}

function isDead(condition: Syntax): boolean {
  return isConstant(condition) && isFalsy(condition);
}

/** Finds the best assertion that a test reaches, through the file's own helpers too. */
class Appraiser {
  private readonly isPython: boolean;
  private readonly methods = new Map<string, Syntax>();
  /** Names that are assigned again somewhere, so their first value says nothing. */
  private readonly reassigned = new Set<string>();
  private readonly helpers = new Map<Syntax, Worth>();

  constructor(tree: Syntax, isPython: boolean) {
    this.isPython = isPython;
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
      handler.kind === "catch" || /^list:\(\)$|:(Base)?Exception\(|AssertionError/.test(fingerprint(child(handler, 0)));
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
        return isDead(child(node, 0)) ? this.of(child(node, 2), depth) : inner();
      case "each":
        return child(node, 1).kind === "list" && child(node, 1).children.length === 0 ? "nothing" : inner();
      case "with":
        return /suppress\(.{0,40}name:(AssertionError|Exception)/.test(fingerprint(child(node, 0))) &&
          inner() === "real"
          ? "swallowed"
          : inner();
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

/** The tests of a parsed file that its old version did not have. */
export function parsedNewTests(path: string, tree: Syntax, known: Set<string>): NewTest[] {
  const isPython = languageOf(path) === "python";
  const appraiser = new Appraiser(tree, isPython);
  const worthOf = (test: TestCase) => {
    if (isSwitchedOff(test)) return "skipped";
    return resolved(test.run).kind === "function" ? appraiser.of(child(resolved(test.run), 1)) : "real";
  };
  // A module named tests.py can be part of the product, and then its functions return something.
  const isPredicate = ({ run }: TestCase) => /(^|\/)tests\.py$/.test(path) && bodyOf(run).at(-1)?.kind === "return";
  return outlineOf(path, tree)
    .tests.filter((test) => !isPredicate(test) && !identitiesOf(path, test).some((identity) => known.has(identity)))
    .map((test) => ({ path, line: test.line, name: test.name, worth: worthOf(test) }));
}

/** A test is an old one if it kept its name and file, or its name and content. */
export function identitiesOf(path: string, { name, run }: TestCase): string[] {
  return [`${path}\0${name}`, `${name}\0${fingerprint(run)}`];
}

const CHECKS =
  /assert|expect|require\.|verify|should|check|\bt\.(Error|Fatal|Fail|Run)|panic|unwrap|\?$|[(,]t[,)]|fail|throw/i;
const FIXED_CHECK = /^assert(!|True)\(true\)$|^assert(_eq!|Equals)\((\w+),\3\)$/;

/** The same for test functions that are recognised by their first line. */
export function unparsedNewTests(path: string, text: string, oldHeads: Set<string>): NewTest[] {
  const bodies = new Map<Statement, Statement[]>();
  for (const statement of statementsOf(path, text)) {
    if (isTestHead(statement) && !oldHeads.has(statement.text)) bodies.set(statement, []);
    for (const head of ancestorsOf(statement)) bodies.get(head)?.push(statement);
  }
  return [...bodies].map(([head, body]) => {
    const checks = [head, ...body].filter(({ bare }) =>
      (bare === head.bare ? /should_panic|expected=/ : CHECKS).test(bare),
    );
    const isSkipped =
      /#\[ignore|@(Disabled|Ignore)\b/.test(head.bare) ||
      (body[0]?.opensBlock === false && SKIP_MARK.test(body[0].bare));
    const worth = checks.some(({ bare }) => !FIXED_CHECK.test(bare))
      ? "real"
      : checks.length > 0
        ? "tautology"
        : "nothing";
    return {
      path,
      line: head.line,
      name: /(\w{1,200})\([^()]*\)[^()]*$/.exec(head.bare.slice(-400))?.[1] ?? "",
      worth: isSkipped ? "skipped" : worth,
    };
  });
}

const COMPLAINTS: Record<Exclude<NewTest["worth"], "real">, [rule: string, what: string]> = {
  nothing: ["test-asserts-nothing", "asserts nothing"],
  tautology: ["test-asserts-nothing", "asserts only what is always true"],
  swallowed: ["test-asserts-nothing", "swallows the failure of its assertions"],
  skipped: ["new-tests-skipped", "is skipped"],
};

/** A weak test beside real ones is worth a warning. When nothing that was added can fail, the change has no proof. */
export function weakTests(tests: NewTest[], addsAssertions: boolean): Finding[] {
  const report = addsAssertions || tests.some(({ worth }) => worth === "real") ? warning : error;
  return tests.flatMap(({ path, line, name, worth }) => {
    if (worth === "real") return [];
    const [rule, what] = COMPLAINTS[worth];
    return [
      report(
        rule,
        path,
        line,
        `The new test ${quoted(name)} ${what}. Make it run and check a result of the code under test.`,
      ),
    ];
  });
}

/** Whether an added line of an old test holds an assertion that can fail. */
export function gainsAssertion(path: string, tree: Syntax, known: Set<string>, added: Set<number>): boolean {
  const isPython = languageOf(path) === "python";
  return outlineOf(path, tree)
    .tests.filter((test) => known.has(`${path}\0${test.name}`) && !known.has(`${test.name}\0${fingerprint(test.run)}`))
    .flatMap(({ run }) => descendants(run))
    .some((node) => {
      const assertion = added.has(node.line) ? assertionOf(node, isPython) : null;
      return assertion !== null && !isTautology(assertion);
    });
}
