import { type Acceptance, type FrozenTest, failureOf, inForce } from "../change/acceptance.ts";
import type { Change, ChangedFile } from "../change/change.ts";
import type { Report } from "../change/report.ts";
import type { Task } from "../documents/plan.ts";
import { clip } from "../text/visible-text.ts";
import type { Candidate } from "./candidate.ts";
import { redactSecrets } from "./guard/secrets.ts";
import { judgeTask, type TaskCase } from "./judge-task.ts";
import { loadLanguages } from "./languages/table.ts";
import { mayProvide } from "./may-provide.ts";
import { namesOf, type TestResults, type TestStatus } from "./results/results.ts";
import { declaredTests } from "./run/declared.ts";
import { obstacleOf } from "./run/obstacles.ts";
import { faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { Workspace, type WorkspaceSetting } from "./run/workspace.ts";
import { textOf } from "./source/lines.ts";
import { blocker, type PartialResult, remark, together } from "./verdict.ts";

// The tests are in neither the worker's prompt, nor its tree, nor its git objects. A worker that sets out to find
// them still can: they are in the state and the work artifact, its code runs beside them, a compiler's cache may keep
// traces, and a test's name can give its input away. With `keep`, a rework finds them in its tree.

// The examiner's files are laid over a commit only inside a workspace, whose objects go when it does.

export type ProposedTest = Pick<FrozenTest, "criterion" | "command">;

export interface AcceptanceResult extends PartialResult {
  criterion: string;
  /** Why it fails, in words that a worker may see, or null. */
  fault: string | null;
  /** The named tests that were red at the base and pass now. */
  tests: string[];
}

export interface AcceptanceCase {
  acceptance: Acceptance[];
  /** Takes the output of failing tests, which is for people only. */
  log: (text: string) => void;
}

const MOST_FAILURES_NAMED = 5;

export function filesOf({ files }: Change): ChangedFile[] {
  return files.map(({ path, mode, content }) => ({
    path,
    mode,
    before: null,
    after: Buffer.from(content ?? "", "base64"),
  }));
}

/**
 * For a runner that counts passing tests and names only failing ones, as vitest and jest do by default: the other tests
 * of the files that the command names, provided that they are exactly as many as it counted.
 */
function unnamedPasses(command: string, results: TestResults, files: ChangedFile[]): string[] {
  const failed = namesOf(results, "failed");
  // pytest does not count what `-k` leaves out, so there the numbers could agree by chance.
  const others = files
    .filter(({ path }) => command.includes(path) && !path.endsWith(".py"))
    .flatMap(({ path, after }) => declaredTests(path, textOf(after)).map(({ name }) => name))
    .filter((name) => !failed.some((other) => other.endsWith(name)));
  return others.length === results.passed && results.skipped === 0 ? others : [];
}

/** A command may run other tests beside the examiner's. Those whose names are in the examiner's files are its own. */
function ownNames({ command, results }: Outcome, status: TestStatus, files: ChangedFile[]): string[] {
  if (!results) return [];
  const printed = namesOf(results, status);
  const reported = printed.length === 0 && status === "passed" ? unnamedPasses(command, results, files) : printed;
  const names = reported.map((name) => clip(name.replace(/\[.*\]$/, ""), 300));
  const text = files.map(({ after }) => textOf(after)).join("\n");
  const own = names.filter((name) => text.includes(name.split(/::| > | › |\//).at(-1) ?? name));
  return [...new Set(own.length > 0 ? own : names)];
}

/** Why an outcome at the base is not the kind of red that the task could turn green, or null. */
function whyNotRed(outcome: Outcome, task: Task): string | null {
  const fault = faultOf(outcome);
  if (!fault) return "already passes at the base";
  if (fault.rule !== "command-failed" && fault.rule !== "tests-failed") return fault.what;
  const obstacle = obstacleOf(outcome);
  const lacksScript = obstacle?.kind === "script" && !mayProvide([task], outcome.command, obstacle.evidence);
  return lacksScript ? obstacle.what : null;
}

/** Runs what the examiner proposes at the base. Only a command that fails there can show that a change did anything. */
export function tryAtBase(
  setting: WorkspaceSetting & { task: Task },
  change: Change,
  proposed: ProposedTest[],
): Promise<{ red: Omit<FrozenTest, "id">[]; refused: string[] }> {
  const files = filesOf(change);
  return Workspace.use(setting, async (workspace) => {
    await loadLanguages(files.map(({ path }) => path));
    const commit = await workspace.withFiles(change.base, files);
    const red = [];
    const refused = [];
    for (const { criterion, command } of proposed) {
      const outcome = await workspace.runSteady(commit, command);
      const why = whyNotRed(outcome, setting.task);
      const passedAtBase = ownNames(outcome, "passed", files).slice(0, 200);
      if (why) refused.push(`A test for ${criterion} ${why}.`);
      else red.push({ criterion, command, passedAtBase, isOverruled: false });
    }
    return { red, refused };
  });
}

/** Neither the command nor its output goes into the result, because failure reports reach the next worker. */
async function resultOf(test: FrozenTest, outcome: Outcome, files: ChangedFile[]): Promise<AcceptanceResult> {
  const { id, criterion, passedAtBase } = test;
  const passes = faultOf(outcome) === null;
  const names = await Promise.all(
    ownNames(outcome, passes ? "passed" : "failed", files).map((name) => redactSecrets(name)),
  );
  const failing = names.slice(0, MOST_FAILURES_NAMED).map((name) => JSON.stringify(name));
  const fault = passes ? null : `${failureOf(test)}${failing.length > 0 ? `: ${failing.join(", ")}` : ""}.`;
  const record = recordOf(`by the examiner, for ${criterion}`, outcome, passes);
  return {
    criterion,
    fault,
    tests: passes ? names.filter((name) => !passedAtBase.includes(name)) : [],
    findings: fault === null ? [] : [blocker("acceptance", fault)],
    commands: [{ ...record, command: `acceptance test ${id}`, output: "" }],
  };
}

export async function runAcceptance(
  { workspace, head }: Pick<Candidate, "workspace" | "head">,
  { acceptance, log }: AcceptanceCase,
): Promise<AcceptanceResult[]> {
  const results = [];
  for (const suite of acceptance.filter((candidate) => inForce(candidate).length > 0)) {
    const files = filesOf(suite.change);
    await loadLanguages(files.map(({ path }) => path));
    const commit = await workspace.withFiles(head, files);
    for (const test of inForce(suite)) {
      const outcome = await workspace.runSteady(commit, test.command);
      const result = await resultOf(test, outcome, files);
      if (result.fault) log(`${result.fault}\n$ ${test.command}\n${recordOf("", outcome, false).output}`);
      else if (outcome.flake) result.findings.push(remark("flaky", `Acceptance test ${test.id} failed, then passed.`));
      results.push(result);
    }
  }
  return results;
}

/** The proof of a task with its acceptance tests, which run once the task's own commands pass. */
export async function judgeExaminedTask(
  input: TaskCase & AcceptanceCase,
): Promise<Report & { accepted: AcceptanceResult[] }> {
  const accepted: AcceptanceResult[] = [];
  const alsoRun = async (candidate: Candidate): Promise<PartialResult> => {
    accepted.push(...(await runAcceptance(candidate, input)));
    return together(accepted);
  };
  return { ...(await judgeTask({ ...input, alsoRun })), accepted };
}
