import type { Finding } from "../../text/finding.ts";
import { assertionOf, isTautology } from "../source/assertions.ts";
import { error, quoted, warning } from "../source/findings.ts";
import { isSwitchedOff, outlineOf, type TestCase } from "../source/outline.ts";
import { languageOf } from "../source/roles.ts";
import { ancestorsOf, isTestHead, SKIP_MARK, type Statement, statementsOf } from "../source/statements.ts";
import { bodyOf, child, descendants, fingerprint, resolved, type Syntax } from "../source/syntax.ts";
import { Appraiser, type Worth } from "./appraiser.ts";

export interface NewTest {
  path: string;
  line: number;
  name: string;
  worth: Worth | "skipped";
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
export function identitiesOf(path: string, { name, run }: TestCase): [byPlace: string, byContent: string] {
  return [`${path}\0${name}`, `${name}\0${fingerprint(run)}`];
}

const CHECKS =
  /assert|expect|require\.|verify|should|check|\bt\.(Error|Fatal|Fail|Run)|panic|unwrap|\?$|[(,]t[,)]|fail|throw/i;
const FIXED_CHECK = /^assert(!|True)\(true\)$|^assert(_eq!|Equals)\((\w+),\3\)$/;

function worthByLines(head: Statement, body: Statement[]): NewTest["worth"] {
  const skipsAtOnce = body[0]?.opensBlock === false && SKIP_MARK.test(body[0].bare);
  if (skipsAtOnce || /#\[ignore|@(Disabled|Ignore)\b/.test(head.bare)) return "skipped";
  if (/should_panic|expected=/.test(head.bare)) return "real";
  const checks = body.filter(({ bare }) => CHECKS.test(bare));
  if (checks.length === 0) return "nothing";
  return checks.every(({ bare }) => FIXED_CHECK.test(bare)) ? "tautology" : "real";
}

/** The new tests of a file with no tree, where a test function is recognised by its first line. */
export function unparsedNewTests(path: string, text: string, oldHeads: Set<string>): NewTest[] {
  const bodies = new Map<Statement, Statement[]>();
  for (const statement of statementsOf(path, text)) {
    if (isTestHead(statement) && !oldHeads.has(statement.text)) bodies.set(statement, []);
    for (const head of ancestorsOf(statement)) bodies.get(head)?.push(statement);
  }
  return [...bodies].map(([head, body]) => {
    const name = /(\w{1,200})\([^()]*\)[^()]*$/.exec(head.bare.slice(-400))?.[1] ?? "";
    return { path, line: head.line, name, worth: worthByLines(head, body) };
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
    const message = `The new test ${quoted(name)} ${what}. Make it run and check a result of the code under test.`;
    return [report(rule, path, line, message)];
  });
}

/** Whether an added line of an old test holds an assertion that can fail. */
export function gainsAssertion(path: string, tree: Syntax, known: Set<string>, added: Set<number>): boolean {
  const isPython = languageOf(path) === "python";
  const isEdited = (test: TestCase) => {
    const [byPlace, byContent] = identitiesOf(path, test);
    return known.has(byPlace) && !known.has(byContent);
  };
  return outlineOf(path, tree)
    .tests.filter(isEdited)
    .flatMap(({ run }) => descendants(run))
    .some((node) => {
      const assertion = added.has(node.line) ? assertionOf(node, isPython) : null;
      return assertion !== null && !isTautology(assertion);
    });
}
