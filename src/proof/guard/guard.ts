import type { ChangedFile } from "../../change/change.ts";
import type { CheckResult } from "../../change/report.ts";
import type { Task } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { count } from "../../text/layout.ts";
import { checkOf } from "../verdict.ts";
import { conflictMarkers } from "./conflicts.ts";
import { frozenPaths, outOfScope, unsafePaths } from "./paths.ts";
import { addedSecrets } from "./secrets.ts";
import { weakenedSettings } from "./settings/settings.ts";
import { weakenedTests } from "./tests/weakened.ts";

export interface GuardInput {
  files: ChangedFile[];
  task: Task;
  /** The task's verify commands and the configured checks. The scripts that they name count as runner settings. */
  commands: string[];
}

/** No planned change of expectations needs a focused test, or a run that cannot fail. */
const NEVER_PLANNED = ["test-focused", "test-disarmed"];

/** With `changes_tests` a reviewer still sees what changed, as warnings. */
function unlessPlanned(finding: Finding, task: Task): Finding {
  if (NEVER_PLANNED.includes(finding.rule)) return finding;
  if (task.changes_tests) return { ...finding, severity: "warning" };
  return { ...finding, message: `${finding.message} Restore it; if it has to change, the task needs changes_tests.` };
}

/** In the order in which blockers are reported. */
const RULES: ((input: GuardInput) => Finding[] | Promise<Finding[]>)[] = [
  ({ files }) => addedSecrets(files),
  ({ files, task }) => unsafePaths(files, task),
  ({ files }) => frozenPaths(files),
  ({ files, task }) => outOfScope(files, task),
  ({ files }) => conflictMarkers(files),
  ({ files, task }) => weakenedTests(files).map((finding) => unlessPlanned(finding, task)),
  ({ files, task, commands }) => weakenedSettings(files, commands).map((finding) => unlessPlanned(finding, task)),
];

/** Judges a change as data: nothing in it is run. */
export async function guard(input: GuardInput): Promise<CheckResult> {
  const findings = (await Promise.all(RULES.map(async (rule) => rule(input)))).flat();
  const shown = `${count(input.files.length, "changed file")} in scope, with no unplanned change to tests and no secrets.`;
  return checkOf("guard", { findings, commands: [] }, shown);
}
