import { posix } from "node:path";
import type { Task } from "../documents/plan.ts";
import { buildsOnly } from "../shell/builds-only.ts";
import type { Finding } from "../text/finding.ts";
import { plainEntries } from "../text/globs.ts";
import { runAll, setupBlocker } from "./candidate.ts";
import { mayProvide } from "./may-provide.ts";
import { cannotStart, code, type Outcome } from "./run/outcome.ts";
import { Workspace, type WorkspaceSetting } from "./run/workspace.ts";
import { belongsToTests } from "./source/roles.ts";
import { blocker, remark } from "./verdict.ts";

export interface PlanCase extends WorkspaceSetting {
  base: string;
  tasks: Task[];
}

function mayAddTests({ files }: Task): boolean {
  // Rust keeps tests in source files.
  if (files.some((path) => path.endsWith(".rs"))) return true;
  return plainEntries(files).some((entry) => posix.basename(entry).includes("*") || belongsToTests(entry));
}

function tasksBefore(task: Task, tasks: Task[]): Task[] {
  const ids = new Set(task.depends_on);
  for (const id of ids) for (const next of tasks.find((other) => other.id === id)?.depends_on ?? []) ids.add(next);
  return tasks.filter(({ id }) => ids.has(id));
}

function namesFileOf(command: string, { files }: Task): boolean {
  return plainEntries(files).some((entry) => {
    const folders = entry.replace(/\*.*/, "").split("/").filter(Boolean);
    const names = [...folders.map((_, index) => folders.slice(0, index + 1).join("/")), posix.basename(entry)];
    return names.some((name) => command.includes(name));
  });
}

/** Whether a command, which ended like this today, could fail on the day that its task starts. */
function mayGoRed(task: Task, outcome: Outcome, before: Task[]): boolean {
  const { command } = outcome;
  // One that exits 0 and runs no test is faulted too, but only a new test could change that.
  const failsToday = outcome.exitCode !== 0;
  // The tasks before it leave their own commands passing, and bring whatever the build still lacks.
  const isMendedBefore =
    before.some(({ verify }) => verify.includes(command)) ||
    (before.length > 0 && buildsOnly(command) && cannotStart(outcome));
  if (failsToday && !isMendedBefore) return true;
  if (buildsOnly(command)) return false;
  return mayAddTests(task) || (!isMendedBefore && before.some((other) => namesFileOf(command, other)));
}

export function faultsOf(task: Task, outcomes: Outcome[], tasks: Task[]): Finding[] {
  const findings = outcomes.flatMap((outcome) => {
    const refuse = (rule: string, what: string) => blocker(rule, `${task.id}: ${code(outcome.command)} ${what}`);
    if (outcome.ending === "timed-out")
      return refuse("verify-endless", "did not end within its time limit. Turn off watch mode, or narrow it.");
    if (!cannotStart(outcome) || mayProvide(tasks, outcome.command)) return [];
    const [cause = ""] = outcome.output.trim().split("\n");
    return refuse(
      "verify-cannot-start",
      `cannot start (${cause.slice(0, 200)}). Use a command that this repository has.`,
    );
  });
  const before = tasksBefore(task, tasks);
  if (task.proof === "red-green" && outcomes.length > 0 && !outcomes.some((each) => mayGoRed(task, each, before))) {
    const message = `${task.id}: its verify commands pass without its work and run no test that it may add, so they cannot fail. List a test file and the command that runs it, or use \`proof: green\` if no behaviour changes.`;
    findings.push(blocker("verify-cannot-fail", message));
  }
  return findings;
}

/** Tries a plan's verify commands before any money is spent on its tasks. The rehearsal has tried the checks. */
export function tryCommands(input: PlanCase): Promise<Finding[]> {
  const { base, tasks } = input;
  return Workspace.use(input, async (workspace) => {
    const stopped = await setupBlocker({ workspace, base, head: base });
    // The planner cannot mend the config, so this is no reason to revise the plan.
    if (stopped) return stopped.findings.map(({ rule, message }) => remark(rule, message));
    const findings: Finding[] = [];
    for (const task of tasks.filter(({ kind }) => kind === "auto"))
      findings.push(...faultsOf(task, await runAll(workspace, base, task.verify), tasks));
    return findings;
  });
}
