import { createClient, type Repository } from "../github/client.ts";
import { chooseTarget, namesOf } from "../setup/doctor/target.ts";
import { UsageError } from "../system/exit.ts";
import { git } from "../system/git.ts";

/** The address of `origin`, or else of the first remote. */
export async function remoteOf(dir: string): Promise<string> {
  const names = (await git(dir, ["remote"])).split("\n");
  const name = names.includes("origin") ? "origin" : names[0];
  return name ? git(dir, ["remote", "get-url", "--", name]) : "";
}

/** The repository named with `--repo`, or else this clone's, with the person's own token. */
export async function connectTo(named: string | undefined): Promise<Repository> {
  const names = namesOf(named ?? "");
  if (named !== undefined && !names) throw new UsageError("--repo takes OWNER/NAME.");
  const target = chooseTarget(process.env, names, names ? "" : await remoteOf(process.cwd()).catch(() => ""));
  if ("cause" in target) throw new UsageError(`${target.cause} ${target.fix.replace(" doctor", " …")}`);
  return { octokit: createClient(target.apiUrl, () => Promise.resolve(target.token)), names: target.names };
}
