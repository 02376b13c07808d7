import { findLeftovers } from "../../github/cleanup.ts";
import { deleteBranch } from "../../github/perform/branches.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";
import { connectTo } from "../github-target.ts";

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { repo: TEXT, "dry-run": SWITCH, unmerged: SWITCH });
  if (positionals.length > 0) throw new UsageError("cleanup takes only flags.");
  const repository = await connectTo(values.repo);
  const dryRun = values["dry-run"] ?? false;
  const branches = await findLeftovers(repository, values.unmerged ?? false);
  for (const { branch, sha, kept } of branches) {
    if (kept === null && !dryRun) await deleteBranch(repository, branch);
    const verb = dryRun ? "Would delete" : "Deleted";
    const line = kept ? `Kept ${branch}: ${kept}.` : `${verb} ${branch}, at ${sha}.`;
    if (!values.json) console.log(line);
  }
  if (values.json) printJson({ dry_run: dryRun, branches });
  else if (branches.length === 0) console.log("There are no feature or task branches.");
  return 0;
}
