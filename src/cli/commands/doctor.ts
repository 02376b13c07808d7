import { statSync } from "node:fs";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { version } from "../../../package.json";
import { doctorReport, named } from "../../setup/doctor/check.ts";
import { checkAgent, checkFiles } from "../../setup/doctor/files.ts";
import { checkGitHub } from "../../setup/doctor/github.ts";
import { INSTALLATION_PATHS, readInstallation } from "../../setup/doctor/installation.ts";
import { chooseTarget, namesOf } from "../../setup/doctor/target.ts";
import { INSTALL_DIR } from "../../setup/paths.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { repositoryRoot } from "../../system/repository.ts";
import { parseFlags, TEXT } from "../flags.ts";
import { remoteOf } from "../github-target.ts";
import { filesIn, readPresent } from "../project-files.ts";

function isProgram(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && (stats.mode & 0o111) !== 0;
  } catch {
    return false;
  }
}

/** Looks at files only. Starting an agent could log in, update itself or spend money. */
function locate(root: string, program: string): string | null {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const places = program.includes("/") ? [resolve(root, program)] : folders.map((folder) => join(folder, program));
  return places.find(isProgram) ?? null;
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { repo: TEXT });
  const names = namesOf(values.repo ?? "");
  if (positionals.length > 0 || (values.repo !== undefined && !names))
    throw new UsageError("doctor takes only --repo OWNER/NAME. Run it inside a clone of that repository.");
  const root = await repositoryRoot();
  const local = readInstallation(readPresent(root, INSTALLATION_PATHS), filesIn(root, INSTALL_DIR));
  const target = chooseTarget(process.env, names, await remoteOf(root));
  const facts =
    "cause" in target ? target : await (await import("../../github/doctor/inspect.ts")).inspectRepository(target);
  const checks = [
    ...checkFiles(local, version),
    ...named({ agent: checkAgent(local.config.value, (program) => locate(root, program)) }),
    ...checkGitHub(facts, local, version),
  ];
  if (values.json) printJson({ checks });
  else console.log(doctorReport(checks));
  return checks.some(({ status }) => status === "fail") ? 1 : 0;
}
