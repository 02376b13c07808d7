import { type ChangedFile, leavesFile } from "../../change/change.ts";
import type { Task } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { outlineOf } from "../source/outline.ts";
import { languageOf, roleOf } from "../source/roles.ts";
import { isTestHead, statementsOf } from "../source/statements.ts";
import { treeOf } from "../source/tree.ts";
import { disarming, disarmingByLines } from "./disarming.ts";
import {
  gainsAssertion,
  identitiesOf,
  type NewTest,
  parsedNewTests,
  unparsedNewTests,
  weakTests,
} from "./new-tests.ts";
import { stubs } from "./stubs.ts";

/** A plan can ask for a skeleton that later tasks fill in. */
const ASKS_FOR_STUBS =
  /\b(add|create|write|define|generate)s? ([\w-]+ ){0,3}(stubs?|skeleton|placeholders?|(base|abstract) class)\b|^(stub|scaffold)\b/i;

function holdsTests(path: string): boolean {
  return roleOf(path) === "test" || languageOf(path) === "rust";
}

function parentClassesIn({ after }: ChangedFile): string[] {
  const heads = textOf(after).matchAll(/\bclass \w{1,100}(?:\(| extends )([\w., ]{1,200})/g);
  return [...heads].flatMap(([, parents = ""]) => parents.split(/\W+/));
}

function oldTestsOf({ path, before }: ChangedFile): string[] {
  if (!before || !holdsTests(path)) return [];
  const tree = treeOf(path, textOf(before));
  if (!tree)
    return statementsOf(path, textOf(before))
      .filter(isTestHead)
      .map(({ text }) => text);
  return outlineOf(path, tree).tests.flatMap((test) => identitiesOf(path, test));
}

/** What the added lines give away without being run: stubs, tests that cannot fail, and code that disarms tests. */
export function inspectChange(files: ChangedFile[], task: Task): Finding[] {
  const code = files.filter(({ path }) => languageOf(path) !== "text");
  const oldTests = new Set(code.flatMap(oldTestsOf));
  const moved = new Set(code.filter(({ after }) => !after).map(({ before }) => textOf(before)));
  const extended = new Set(code.flatMap(parentClassesIn));
  const findings: Finding[][] = [];
  const tests: NewTest[][] = [];
  let addsAssertions = false;
  for (const file of code.filter(leavesFile)) {
    const { path } = file;
    const [text, added] = [textOf(file.after), addedLines(file)];
    if (added.size === 0 || moved.has(text)) continue;
    const tree = treeOf(path, text);
    findings.push(tree ? disarming(path, tree, added) : disarmingByLines(path, text, added));
    if (roleOf(path) === "source") findings.push(stubs(path, text, tree, { added, extended }));
    if (!holdsTests(path)) continue;
    tests.push(tree ? parsedNewTests(path, tree, oldTests) : unparsedNewTests(path, text, oldTests));
    addsAssertions ||= tree !== null && gainsAssertion(path, tree, oldTests, added);
  }
  const wantsStubs = ASKS_FOR_STUBS.test(task.title);
  return [...findings.flat(), ...weakTests(tests.flat(), addsAssertions)].map((finding) =>
    wantsStubs && finding.rule === "stub" ? { ...finding, severity: "warning" } : finding,
  );
}
