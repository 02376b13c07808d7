import type { Mode } from "../documents/brief.ts";
import type { Task } from "../documents/plan.ts";
import { simpleCommandsOf } from "../shell/commands.ts";
import type { Finding } from "../text/finding.ts";
import { fileMatcher, plainEntries } from "../text/globs.ts";
import { runAll, setupBlocker } from "./candidate.ts";
import { namedChecks } from "./checks.ts";
import { missingRtcCommands } from "./rtc/conditions.ts";
import { cannotStart, code, faultOf, type Outcome } from "./run/outcome.ts";
import { Workspace, type WorkspaceSetting } from "./run/workspace.ts";
import { belongsToTests, roleOf } from "./source/roles.ts";
import { blocker, remark } from "./verdict.ts";

export interface PlanCase extends WorkspaceSetting {
  base: string;
  tasks: Task[];
  mode: Mode;
}

/** Whether some task may add the program that a command starts: as a dependency, a script or a file. */
function mayProvide(tasks: Task[], command: string): boolean {
  const entries = tasks.flatMap(({ files }) => files);
  if (plainEntries(entries).some((path) => ["manifest", "runner-config"].includes(roleOf(path)))) return true;
  const isPlanned = fileMatcher(entries);
  const programAndScript = simpleCommandsOf(command)[0]?.words.slice(0, 2) ?? [];
  return programAndScript.some(({ text }) => isPlanned(text.replace(/^\.\//, "")));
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

/** What the config gets wrong is for a person: the planner cannot fix it, and every task would fail on it. */
async function configFaults(workspace: Workspace, { base, config, mode }: PlanCase): Promise<Finding[]> {
  const findings = mode === "rtc" ? missingRtcCommands(config) : [];
  for (const { name, command, options } of namedChecks(config)) {
    const outcome = await workspace.run(base, command, options);
    if (cannotStart(outcome) || outcome.ending === "timed-out")
      findings.push(remark("check-broken", `The ${name} check, ${code(command)}, ${faultOf(outcome)?.what}.`));
  }
  return findings;
}

/** Tries a plan's verify commands before any money is spent on its tasks. */
export function tryCommands(input: PlanCase): Promise<Finding[]> {
  const { base, tasks } = input;
  return Workspace.use(input, async (workspace) => {
    const stopped = await setupBlocker({ workspace, head: base });
    const notes = stopped?.findings ?? (await configFaults(workspace, input));
    const findings = notes.map(({ rule, message }) => remark(rule, message));
    for (const task of stopped ? [] : tasks.filter(({ kind }) => kind === "auto")) {
      findings.push(...faultsOf(task, await runAll(workspace, base, task.verify), tasks));
    }
    return findings;
  });
}
