import type { Task } from "../documents/plan.ts";
import type { Finding } from "../text/finding.ts";
import { plainEntries } from "../text/globs.ts";
import { runAll, setupBlocker } from "./candidate.ts";
import { mayProvide } from "./may-provide.ts";
import { cannotStart, code, faultOf, type Outcome } from "./run/outcome.ts";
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
  return plainEntries(files).some((entry) => entry.includes("*") || belongsToTests(entry));
}

function faultsOf(task: Task, outcomes: Outcome[], tasks: Task[]): Finding[] {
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
  // The base of a task that depends on others is not this one.
  const isFixed = task.proof === "red-green" && task.depends_on.length === 0 && !mayAddTests(task);
  if (isFixed && outcomes.length > 0 && outcomes.every((outcome) => !faultOf(outcome))) {
    const message = `${task.id}: its verify commands already pass and it may add no test, so they cannot fail. List a test file, or use \`proof: green\`.`;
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
