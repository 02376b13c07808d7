import { findLeftovers } from "../../github/cleanup.ts";
import type { Repository } from "../../github/client.ts";
import { deleteBranch } from "../../github/perform/branches.ts";
import type { Leftover } from "../../host/leftover.ts";
import { cleanLocally } from "../../local/cleanup.ts";
import { findProject, type Project } from "../../local/project.ts";
import { threadNumbers } from "../../local/thread.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";
import { connectTo } from "../github-target.ts";

async function projectWithFeatures(): Promise<Project | null> {
  const project = await findProject().catch(() => null);
  return project && threadNumbers(project).length > 0 ? project : null;
}

/** GitHub need not be within reach while there are local features to clean up. */
function gitHubIfAny(named: string | undefined, hasLocal: boolean): Promise<Repository | null> {
  return connectTo(named).catch((error: unknown) => {
    if (!hasLocal || !(error instanceof UsageError)) throw error;
    console.error("Only local features are cleaned up, because GitHub needs a remote and GH_TOKEN.");
    return null;
  });
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { repo: TEXT, "dry-run": SWITCH, unmerged: SWITCH });
  if (positionals.length > 0) throw new UsageError("cleanup takes only flags.");
  const { "dry-run": dryRun = false, unmerged = false } = values;
  const project = values.repo === undefined ? await projectWithFeatures() : null;
  const repository = await gitHubIfAny(values.repo, project !== null);

  const branches: (Leftover & { local?: true })[] = [];
  function report(leftover: (typeof branches)[number]): void {
    const { branch, sha, kept, local } = leftover;
    const name = local ? `the local branch ${branch}` : branch;
    const verb = dryRun ? "Would delete" : "Deleted";
    branches.push(leftover);
    if (!values.json) console.log(kept ? `Kept ${name}: ${kept}.` : `${verb} ${name}, at ${sha}.`);
  }
  if (project)
    for (const leftover of await cleanLocally(project, { unmerged, dryRun })) report({ ...leftover, local: true });
  if (repository) {
    for (const leftover of await findLeftovers(repository, unmerged)) {
      if (leftover.kept === null && !dryRun) await deleteBranch(repository, leftover.branch);
      report(leftover);
    }
  }
  if (values.json) printJson({ dry_run: dryRun, branches });
  else if (branches.length === 0) console.log("There are no feature or task branches.");
  return 0;
}
