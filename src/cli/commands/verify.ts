import { posix } from "node:path";
import type { CheckResult } from "../../change/report.ts";
import { CONFIG_PATH } from "../../documents/config.ts";
import { readBrief } from "../../documents/read-brief.ts";
import { readConfig } from "../../documents/read-config.ts";
import { readPlan } from "../../documents/read-plan.ts";
import { briefFor } from "../../proof/asked.ts";
import { judgeTask, type TaskCase } from "../../proof/judge-task.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { git } from "../../system/git.ts";
import { readTextFile } from "../../system/read-text.ts";
import { commitOf, mustRead, pathInRepository, repositoryRoot, textAt } from "../../system/repository.ts";
import { watchForStop } from "../../system/signals.ts";
import { describeFinding } from "../../text/finding.ts";
import { parseFlags, TEXT } from "../flags.ts";

/** The plan is read at the base, so that a change cannot rewrite its own test. */
async function taskAt(
  repo: string,
  base: string,
  file: string,
  id: string,
): Promise<Pick<TaskCase, "task" | "mode" | "brief">> {
  const path = pathInRepository(repo, file);
  const text = path === null ? mustRead(file, readTextFile(file)) : await textAt(repo, base, path);
  if (text === null) throw new UsageError(`${file} does not exist at the base. Commit the plan before the change.`);
  const { tasks } = mustRead(file, readPlan(text));
  const task = tasks.find((other) => other.id.toLowerCase() === id.toLowerCase());
  if (!task)
    throw new UsageError(`${file} has no task ${id}. Its tasks are ${tasks.map((other) => other.id).join(", ")}.`);
  const brief = path && (await textAt(repo, base, posix.join(posix.dirname(path), "brief.md")));
  const { mode = "standard", criteria = [], sections } = (brief ? readBrief(brief).value : null) ?? {};
  return { task, mode, brief: briefFor(task, criteria, sections?.contracts) };
}

function describe({ name, status, reason, findings, commands }: CheckResult): string {
  const others = findings
    .slice(status === "fail" ? 1 : 0)
    .map((finding) => `${finding.severity}: ${describeFinding(finding)}`);
  const outputs = commands
    .filter((command) => command.status === "fail")
    .flatMap(({ command, label, output }) => [`$ ${command} (${label})`, ...output.trimEnd().split("\n")]);
  const details = [...others, ...outputs].map((line) => `\n      ${line}`);
  return `${status.toUpperCase()}  ${name}: ${reason}${details.join("")}`.replace(/[^\P{Cc}\n\t]/gu, "");
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { plan: TEXT, task: TEXT, base: TEXT });
  if (!values.plan || !values.task || !values.base || positionals.length > 0)
    throw new UsageError("Name the plan, the task and the base: verify --plan FILE --task ID --base REF");
  const repo = await repositoryRoot();
  const [ref, head] = [await commitOf(repo, values.base), await commitOf(repo, "HEAD")];
  const config = mustRead(CONFIG_PATH, readConfig(await textAt(repo, ref, CONFIG_PATH)));
  const planned = await taskAt(repo, ref, values.plan, values.task);
  // The base branch may have moved on, and what it gained is not part of this change.
  const base = await git(repo, ["merge-base", ref, head]).catch(() => ref);
  if (await git(repo, ["--no-optional-locks", "status", "--porcelain"]))
    console.error("Uncommitted changes are not judged: commit them first if they belong to the task.");

  const report = await judgeTask({ repo, base, head, config, env: process.env, signal: watchForStop(), ...planned });
  if (values.json) printJson(report);
  else console.log([...report.checks.map(describe), "", `Verdict: ${report.verdict}`].join("\n"));
  return report.verdict === "pass" ? 0 : 1;
}
