import { type ChangedFile, leavesFile } from "../../change/change.ts";
import type { Task } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { askedOf, namerOf } from "../asked.ts";
import { type TestFile, testFileOf } from "../guard/tests/test-file.ts";
import { isTestHead, statementsOf } from "../languages/other/statements.ts";
import { loadLanguages, sourceOf } from "../languages/table.ts";
import { type NewCode, newCodeIn } from "../mutation/new-code.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { languageOf, mayHoldTests, roleOf } from "../source/roles.ts";
import { child, descendants, type Syntax } from "../source/syntax.ts";
import { disarming, disarmingByLines } from "./disarming.ts";
import { fittedToTests } from "./fitted.ts";
import { gainsCheck, identitiesOf, type NewTest, parsedNewTests, unparsedNewTests, weakTests } from "./new-tests.ts";
import { stubs } from "./stubs.ts";

/** A plan can ask for a skeleton that later tasks fill in. */
const ASKS_FOR_STUBS =
  /\b(add|create|write|define|generate)s? ([\w-]+ ){0,3}(stubs?|skeleton|placeholders?|(base|abstract) class)\b|^(stub|scaffold)\b/i;

function holdsTests(path: string): boolean {
  return mayHoldTests(path) && roleOf(path) !== "test-support";
}

function parentClassesIn({ after }: ChangedFile): string[] {
  const heads = textOf(after).matchAll(/\bclass \w{1,100}(?:\(| extends )([\w., ]{1,200})/g);
  return [...heads].flatMap(([, parents = ""]) => parents.split(/\W+/));
}

function oldTestsOf({ path, before }: ChangedFile): string[] {
  if (!before || !holdsTests(path)) return [];
  const parsed = testFileOf(path, before);
  if (parsed) return parsed.tests.flatMap(identitiesOf);
  return statementsOf(path, textOf(before))
    .filter(isTestHead)
    .map(({ text }) => text);
}

function newCallsIn({ tests, shared }: TestFile, added: Set<number>): Syntax[] {
  const steps = [...tests.flatMap((test) => test.steps), ...shared];
  return steps.flatMap((step) => descendants(step)).filter(({ kind, line }) => kind === "call" && added.has(line));
}

/**
 * A test of old code may only show that it compiles, or no longer crashes. Whether that proves the change is for the runs
 * to say. A new function has results to check.
 */
function mayOnlyRun(files: ChangedFile[], codes: NewCode[], calls: Syntax[]): boolean {
  const changesProduct =
    files.some(({ path }) => roleOf(path) === "source" && !mayHoldTests(path)) ||
    codes.some(({ spots }) => spots.some(({ parent }) => parent));
  const called = new Set(calls.map((call) => child(call, 0).text));
  return changesProduct && codes.every(({ routines }) => routines.every(({ name, old }) => old || !called.has(name)));
}

/** What the added lines give away without being run: stubs, tests that cannot fail, and code that disarms tests. */
export async function inspectChange(files: ChangedFile[], task: Task, asked = askedOf(task)): Promise<Finding[]> {
  await loadLanguages(files.map(({ path }) => path));
  const code = files.filter(({ path }) => languageOf(path) !== "text");
  const oldTests = new Set(code.flatMap(oldTestsOf));
  const moved = new Set(code.filter(({ after }) => !after).map(({ before }) => textOf(before)));
  const extended = new Set(code.flatMap(parentClassesIn));
  const names = namerOf(asked);
  const findings: Finding[][] = [];
  const tests: NewTest[][] = [];
  const calls: Syntax[][] = [];
  let addsAssertions = false;
  for (const file of code.filter(leavesFile)) {
    const { path } = file;
    const [text, added] = [textOf(file.after), addedLines(file)];
    if (added.size === 0 || moved.has(text)) continue;
    const source = sourceOf(path, text);
    findings.push(source ? disarming(source, added) : disarmingByLines(path, text, added));
    if (roleOf(path) === "source")
      findings.push(stubs(path, text, { added, extended, isNamed: (name) => names(name, false) }));
    if (!holdsTests(path)) continue;
    const parsed = testFileOf(path, file.after);
    tests.push(parsed ? parsedNewTests(parsed, oldTests) : unparsedNewTests(path, text, oldTests));
    calls.push(parsed ? newCallsIn(parsed, added) : []);
    addsAssertions ||= parsed !== null && gainsCheck(testFileOf(path, file.before), parsed);
  }
  const codes = newCodeIn(files);
  findings.push(fittedToTests(codes, calls.flat(), asked));
  const hasOtherProof = addsAssertions || mayOnlyRun(code, codes, calls.flat());
  const wantsStubs = ASKS_FOR_STUBS.test(task.title);
  return [...findings.flat(), ...weakTests(tests.flat(), hasOtherProof)].map((finding) =>
    wantsStubs && ["stub", "ignores-input"].includes(finding.rule) ? { ...finding, severity: "warning" } : finding,
  );
}
