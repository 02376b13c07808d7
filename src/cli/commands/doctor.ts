import { basename, dirname, resolve } from "node:path";
import { version } from "../../../package.json";
import type { Rehearsal } from "../../change/rehearsal.ts";
import type { Mode } from "../../documents/brief.ts";
import type { Config } from "../../documents/config.ts";
import { doctorReport, named } from "../../setup/doctor/check.ts";
import { checkCommands } from "../../setup/doctor/commands.ts";
import { checkAgent, checkFiles } from "../../setup/doctor/files.ts";
import { checkGitHub } from "../../setup/doctor/github.ts";
import { INSTALLATION_PATHS, readInstallation } from "../../setup/doctor/installation.ts";
import { checkRehearsal } from "../../setup/doctor/rehearsal.ts";
import { chooseTarget, namesOf } from "../../setup/doctor/target.ts";
import { INSTALL_DIR } from "../../setup/paths.ts";
import { plainVariables } from "../../setup/runner.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { commitOf, repositoryRoot } from "../../system/repository.ts";
import { watchForStop } from "../../system/signals.ts";
import { findProgram } from "../../system/tools/wrappers.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";
import { remoteOf } from "../github-target.ts";
import { filesIn, readPresent, readRepository } from "../project-files.ts";

/** Looks at files only. Starting an agent could log in, update itself or spend money. */
function locate(root: string, program: string): string | null {
  if (!program.includes("/")) return findProgram(program, process.env.PATH);
  const file = resolve(root, program);
  return findProgram(basename(file), dirname(file));
}

/** The config is the work tree's, because `init` has just written it. The code is the last commit's. */
async function rehearseHead(repo: string, config: Config, variables: object, mode: Mode): Promise<Rehearsal> {
  const base = await commitOf(repo, "HEAD").catch(() => {
    throw new UsageError("This repository has no commit to run the checks on. Make a first commit.");
  });
  console.error(
    `Running setup and the checks in a clean copy of ${base.slice(0, 7)}. Uncommitted files are not in it.`,
  );
  const { rehearse } = await import("../../proof/rehearse.ts");
  return rehearse({ repo, base, config, mode, env: { ...variables, ...process.env }, signal: watchForStop() });
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { repo: TEXT, run: SWITCH, rtc: SWITCH });
  const names = namesOf(values.repo ?? "");
  if (positionals.length > 0 || (values.repo !== undefined && !names) || (values.rtc && !values.run))
    throw new UsageError(
      "doctor takes only --repo OWNER/NAME and --run [--rtc]. Run it inside a clone of that repository.",
    );
  const root = await repositoryRoot();
  const local = readInstallation(readPresent(root, INSTALLATION_PATHS), filesIn(root, INSTALL_DIR));
  const target = chooseTarget(process.env, names, await remoteOf(root));
  const facts =
    "cause" in target ? target : await (await import("../../github/doctor/inspect.ts")).inspectRepository(target);
  // A config that cannot be read fails its own row.
  const config = values.run ? local.config.value : null;
  const rehearsal = config
    ? await rehearseHead(root, config, plainVariables(local.runner?.value), values.rtc ? "rtc" : "standard")
    : undefined;
  const checks = [
    ...checkFiles(local, version),
    ...(rehearsal ? [] : named({ commands: checkCommands(local, (await readRepository(root)).repository) })),
    ...named({ agent: checkAgent(local.config.value, (program) => locate(root, program)) }),
    ...checkGitHub(facts, local, version),
    ...(rehearsal ? checkRehearsal(rehearsal) : []),
  ];
  if (values.json) printJson({ checks, rehearsal });
  else console.log(doctorReport(checks));
  const isUnfinished = rehearsal?.commands.some(({ status }) => status === "not-run");
  return isUnfinished || checks.some(({ status }) => status === "fail") ? 1 : 0;
}
