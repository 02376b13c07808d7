import { type ChangedFile, leavesFile } from "../../change/change.ts";
import type { Task } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { askedOf, namerOf } from "../asked.ts";
import { testFileOf } from "../guard/tests/test-file.ts";
import { isTestHead, statementsOf } from "../languages/other/statements.ts";
import { loadLanguages, sourceOf } from "../languages/table.ts";
import { newCodeIn } from "../mutation/new-code.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { languageOf, mayHoldTests, roleOf } from "../source/roles.ts";
import { disarming, disarmingByLines } from "./disarming.ts";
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
    addsAssertions ||= parsed !== null && gainsCheck(testFileOf(path, file.before), parsed);
  }
  // The old tests prove a refactor, so it may add one that only shows that something runs.
  const isRefactor =
    task.proof === "green" &&
    code.some(({ path }) => roleOf(path) === "source" && !mayHoldTests(path)) &&
    newCodeIn(files).every(({ routines }) => routines.every(({ old }) => old));
  const wantsStubs = ASKS_FOR_STUBS.test(task.title);
  return [...findings.flat(), ...weakTests(tests.flat(), addsAssertions || isRefactor)].map((finding) =>
    wantsStubs && finding.rule === "stub" ? { ...finding, severity: "warning" } : finding,
  );
}
