import type { Mode } from "../documents/brief.ts";
import type { Finding } from "../documents/finding.ts";
import { fileMatcher, plainEntries } from "../documents/globs.ts";
import type { Task } from "../documents/plan.ts";
import { namedChecks } from "./checks.ts";
import { missingRtcCommands } from "./rtc/conditions.ts";
import { Bench, type BenchSetting } from "./run/bench.ts";
import { cannotStart, code, faultOf, type Outcome } from "./run/outcome.ts";
import { roleOf } from "./source/roles.ts";
import { runAll, setupBlocker } from "./trial.ts";
import { blocker, remark } from "./verdict.ts";

export interface PlanCase extends BenchSetting {
  base: string;
  tasks: Task[];
  mode: Mode;
}

function mayWrite({ files }: Task, roles: RegExp): boolean {
  return plainEntries(files).some((entry) => entry.includes("*") || roles.test(roleOf(entry)));
}

function faultsOf(task: Task, outcomes: Outcome[], tasks: Task[]): Finding[] {
  const isPlanned = fileMatcher(tasks.flatMap(({ files }) => files));
  const findings = outcomes.flatMap((outcome) => {
    const subject = `${task.id}: ${code(outcome.command)}`;
    if (outcome.ending === "timed-out")
      return [
        blocker("verify-endless", `${subject} did not end within its time limit. Turn off watch mode, or narrow it.`),
      ];
    const mayBeProvided =
      tasks.some((other) =>
        plainEntries(other.files).some((path) => /^(manifest|runner-config)$/.test(roleOf(path))),
      ) ||
      outcome.command
        .split(/\s+/)
        .slice(0, 2)
        .some((word) => isPlanned(word.replace(/^\.\//, "")));
    if (!cannotStart(outcome) || mayBeProvided) return [];
    const [cause = ""] = outcome.output.trim().split("\n");
    return [
      blocker(
        "verify-cannot-start",
        `${subject} cannot start (${cause.slice(0, 200)}). Use a command that this repository has.`,
      ),
    ];
  });
  // Rust keeps tests in source files, and a later task's base is not this one.
  const mayAddTests = mayWrite(task, /^test/) || task.files.some((path) => path.endsWith(".rs"));
  const isFixed = task.proof === "red-green" && task.depends_on.length === 0 && !mayAddTests;
  if (isFixed && outcomes.length > 0 && outcomes.every((outcome) => !faultOf(outcome))) {
    const message = `${task.id}: its verify commands already pass and it may add no test, so they cannot fail. List a test file, or use \`proof: green\`.`;
    findings.push(blocker("verify-cannot-fail", message));
  }
  return findings;
}

/** What the config gets wrong is for a person: the planner cannot fix it, and every task would fail on it. */
async function configFaults(bench: Bench, { base, config, mode }: PlanCase): Promise<Finding[]> {
  const findings = mode === "rtc" ? missingRtcCommands(config) : [];
  for (const { name, command, options } of namedChecks(config)) {
    const outcome = await bench.run(base, command, options);
    if (cannotStart(outcome) || outcome.ending === "timed-out")
      findings.push(remark("check-broken", `The ${name} check, ${code(command)}, ${faultOf(outcome)?.what}.`));
  }
  return findings;
}

/** Tries a plan's verify commands before any money is spent on its tasks. */
export function tryCommands(input: PlanCase): Promise<Finding[]> {
  const { base, tasks } = input;
  return Bench.use(input, async (bench) => {
    const stopped = await setupBlocker({ bench, head: base });
    const notes = stopped?.findings ?? (await configFaults(bench, input));
    const findings = notes.map(({ rule, message }) => remark(rule, message));
    for (const task of stopped ? [] : tasks.filter(({ kind }) => kind === "auto")) {
      findings.push(...faultsOf(task, await runAll(bench, base, task.verify), tasks));
    }
    return findings;
  });
}
