import type { Finding } from "../../text/finding.ts";
import { rowsOf } from "../guard/tests/compare.ts";
import { printOf } from "../guard/tests/demands.ts";
import type { Test, TestFile } from "../guard/tests/test-file.ts";
import {
  ancestorsOf,
  CHECKS,
  isTestHead,
  SKIP_MARK,
  type Statement,
  statementsOf,
} from "../languages/other/statements.ts";
import { type Worth, worthOf } from "../source/checks.ts";
import { error, quoted, warning } from "../source/findings.ts";
import { surplus } from "../source/lists.ts";
import { isSwitchedOff } from "../source/outline.ts";
import { resolved } from "../source/syntax.ts";

export interface NewTest {
  path: string;
  line: number;
  name: string;
  worth: Worth | "skipped";
}

/** A test is an old one if it kept its name and file, or its content. */
export function identitiesOf({ path, name, print }: Test): string[] {
  return [`${path}\0${name}`, print];
}

/** The tests of a parsed file that its old version did not have. */
export function parsedNewTests({ tests }: TestFile, known: Set<string>): NewTest[] {
  const judge = (test: Test) => {
    if (isSwitchedOff(test)) return "skipped";
    return resolved(test.run).kind === "function" && !test.checksItself ? worthOf(test.checks) : "real";
  };
  // A module named tests.py can be part of the product, and then its functions return something.
  const isPredicate = ({ path, steps }: Test) => /(^|\/)tests\.py$/.test(path) && steps.at(-1)?.kind === "return";
  return tests
    .filter((test) => !isPredicate(test) && !identitiesOf(test).some((identity) => known.has(identity)))
    .map((test) => ({ path: test.path, line: test.line, name: test.name, worth: judge(test) }));
}

const FIXED_CHECK = /^assertTrue\(true\)$|^assertEquals\((\w+),\1\)$/;

function worthByLines(head: Statement, body: Statement[]): NewTest["worth"] {
  const skipsAtOnce = body[0]?.opensBlock === false && SKIP_MARK.test(body[0].bare);
  if (skipsAtOnce || /@(Disabled|Ignore)\b/.test(head.bare)) return "skipped";
  if (/expected=/.test(head.bare)) return "real";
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
  unreached: ["test-asserts-nothing", "never reaches its assertions"],
  tautology: ["test-asserts-nothing", "asserts only what is always true"],
  swallowed: ["test-asserts-nothing", "swallows the failure of its assertions"],
  skipped: ["new-tests-skipped", "is skipped"],
};

/** A weak test beside real ones is worth a warning. When nothing that was added can fail, the change has no proof. */
export function weakTests(tests: NewTest[], hasOtherProof: boolean): Finding[] {
  const report = hasOtherProof || tests.some(({ worth }) => worth === "real") ? warning : error;
  return tests.flatMap(({ path, line, name, worth }) => {
    if (worth === "real") return [];
    const [rule, what] = COMPLAINTS[worth];
    const message = `The new test ${quoted(name)} ${what}. Make it run and check a result of the code under test.`;
    return [report(rule, path, line, message)];
  });
}

/** Whether the tests of a file gain a check that can fail, or a row to check. */
export function gainsCheck(before: TestFile | null, after: TestFile): boolean {
  const demandsOf = (file: TestFile | null) =>
    (file?.tests ?? [])
      .filter((test) => !isSwitchedOff(test) && worthOf(test.checks) === "real")
      .flatMap((test) => [...test.checks.filter(({ worth }) => worth === "real").map(printOf), ...rowsOf(test)]);
  return before !== null && surplus(demandsOf(before), demandsOf(after)).length > 0;
}
