import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { configSchema } from "../../../src/documents/config.ts";
import { readPlan } from "../../../src/documents/read-plan.ts";
import { judgeTask } from "../../../src/proof/judge-task.ts";
import { rehearse } from "../../../src/proof/rehearse.ts";
import { offlineEnvironment } from "../../support/cli.ts";
import { type Files, localRepository, temporaryFolder } from "../../support/repository.ts";

export const NOTES = { "notes.txt": "old\n" };
export const NEW_NOTES = { "notes.txt": "new\n" };

export const succeeds = (command) => spawnSync("bash", ["-c", command], { env: offlineEnvironment }).status === 0;

/** A shell command that notes a word outside every copy, and what has been noted. */
export function tally() {
  const file = join(temporaryFolder(), "tally");
  return {
    note: (word) => `echo ${word} >> ${file}`,
    words: () => (existsSync(file) ? readFileSync(file, "utf8").trim().split("\n") : []),
  };
}

/** Each entry that did not pass, with its output. */
export const troubles = (commands) =>
  commands
    .filter(({ status }) => status !== "passed")
    .map(({ name, outcome, output }) => `${name} ${outcome} ${output}`);

type Repository = ReturnType<typeof localRepository>;

export function settingFor(repository: Repository, config: object, env = {}) {
  return { repo: repository.dir, config: configSchema.parse(config), env: { ...offlineEnvironment, ...env } };
}

/** The rehearsal's entries for a repository's last commit. */
export async function rehearsed(repository: Repository, config: object, { env = {}, mode = "standard" } = {}) {
  const base = repository.git("rev-parse", "HEAD");
  return (await rehearse({ ...settingFor(repository, config, env), base, mode: mode as "standard" })).commands;
}

interface Example {
  files?: Files;
  repository?: Repository;
  change?: Files;
  config?: object;
  task?: object;
  env?: object;
}

/** Commits a change and judges it. By default the task is to rewrite notes.txt. */
export async function judged({ files, repository = localRepository({ ...NOTES, ...files }), ...example }: Example) {
  const base = repository.git("rev-parse", "HEAD");
  repository.commit({ ...NEW_NOTES, ...example.change });
  const settings = JSON.stringify({ files: ["**"], verify: ["grep -q new notes.txt"], ...example.task });
  const task = readPlan(`## Tasks\n\n### T1: Notes\n\n\`\`\`yaml\n${settings}\n\`\`\`\n\nDo it.\n`).value!.tasks[0]!;
  const head = repository.git("rev-parse", "HEAD");
  const setting = settingFor(repository, example.config ?? {}, example.env);
  const report = await judgeTask({ ...setting, base, head, task, mode: "standard" });
  const findings = report.checks.flatMap((check) => check.findings);
  const rules = (wanted) => findings.filter(({ severity }) => severity === wanted).map(({ rule }) => rule);
  const checks = report.checks.find(({ name }) => name === "checks")!;
  return { report, findings, checks, errors: rules("error"), warnings: rules("warning") };
}
