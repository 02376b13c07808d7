import type { ChangedFile } from "../../change/change.ts";
import type { CheckResult } from "../../change/report.ts";
import type { Task } from "../../documents/plan.ts";
import { type Waiver, waiverOf } from "../../documents/waiver.ts";
import type { Finding } from "../../text/finding.ts";
import { groupBy } from "../../text/group.ts";
import { count } from "../../text/layout.ts";
import { loadLanguages } from "../languages/table.ts";
import { checkOf } from "../verdict.ts";
import { conflictMarkers } from "./conflicts.ts";
import { frozenPaths, outOfScope, unsafePaths } from "./paths.ts";
import { addedSecrets } from "./secrets.ts";
import { weakenedSettings } from "./settings/settings.ts";
import { EDITED, type TestFinding } from "./tests/edited.ts";
import { weakenedTests } from "./tests/weakened.ts";

// Known misses: tricks that depend on a file outside the change, such as a new module that shadows an unchanged one
// or an unchanged decorator that skips; a roundabout weakening while the code stays right; a removed expectation of a
// type error. Known refusals of honest work, which `changes_tests` lifts: a platform skip on an old test, a test that
// is removed as needless or rewritten beyond recognition, and a lint rule that is switched off.

export interface GuardInput {
  files: ChangedFile[];
  task: Task;
  /** The task's verify commands and the configured checks. The scripts that they name count as runner settings. */
  commands: string[];
}

/** No planned change of expectations needs a focused test, or a run that cannot fail. */
const NEVER_PLANNED = ["test-focused", "test-disarmed"];

/** A reviewer still sees what `changes_tests` covers, as warnings. */
function unlessPlanned({ test, origin, ...finding }: TestFinding, waiver: Waiver): Finding {
  if (NEVER_PLANNED.includes(finding.rule)) return finding;
  const isPlanned = waiver.coversFile(origin ?? finding.file ?? "") || (test !== undefined && waiver.coversTest(test));
  if (isPlanned)
    return { ...finding, rule: finding.rule === EDITED ? "planned-edit" : finding.rule, severity: "warning" };
  if (finding.rule === EDITED) return finding;
  return { ...finding, message: `${finding.message} Restore it; if it has to change, the task needs ${waiver.need}.` };
}

function planned(findings: TestFinding[], task: Task): Finding[] {
  const waiver = waiverOf(task);
  const judged = findings.map((finding) => unlessPlanned(finding, waiver));
  // An edit to a helper's signature touches every test of a file, and a reviewer needs to be told once.
  const edits = groupBy(
    judged.filter(({ rule }) => rule.includes("-edit")),
    ({ rule, file }) => `${rule} ${file}`,
  );
  const told = [...edits.values()].flatMap(([first, ...others]) =>
    first
      ? {
          ...first,
          message: first.message + (others.length > 0 ? ` This file has ${count(others.length, "more edit")}.` : ""),
        }
      : [],
  );
  return [...judged.filter(({ rule }) => !rule.includes("-edit")), ...told];
}

/** In the order in which blockers are reported. */
const RULES: ((input: GuardInput) => Finding[] | Promise<Finding[]>)[] = [
  ({ files }) => addedSecrets(files),
  ({ files, task }) => unsafePaths(files, task),
  ({ files }) => frozenPaths(files),
  ({ files, task }) => outOfScope(files, task),
  ({ files }) => conflictMarkers(files),
  ({ files, task }) => planned(weakenedTests(files), task),
  ({ files, task, commands }) => planned(weakenedSettings(files, commands), task),
];

/** Judges a change as data: nothing in it is run. */
export async function guard(input: GuardInput): Promise<CheckResult> {
  await loadLanguages(input.files.map(({ path }) => path));
  const findings = (await Promise.all(RULES.map(async (rule) => rule(input)))).flat();
  const hasEdits = findings.some(({ rule }) => rule === EDITED);
  const tests = hasEdits ? "edits to existing tests for a reviewer to read," : "no unplanned change to tests";
  const shown = `${count(input.files.length, "changed file")} in scope, with ${tests} and no secrets.`;
  return checkOf("guard", { findings, commands: [] }, shown);
}
