import { realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { decodeText } from "../text/decode.ts";
import { describeFinding, errorsIn, type Reading } from "../text/finding.ts";
import { UsageError } from "./exit.ts";
import { git, gitPaths, readBlobs } from "./git.ts";

export async function repositoryRoot(): Promise<string> {
  return git(process.cwd(), ["rev-parse", "--show-toplevel"]).catch(() => {
    throw new UsageError("This folder is not in a git repository. Run the command inside one.");
  });
}

export async function commitOf(repo: string, ref: string): Promise<string> {
  return git(repo, ["rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`]).catch(() => {
    throw new UsageError(`"${ref}" is not a commit in this repository. Check the name, or fetch it.`);
  });
}

/** The work tree's files, committed or not, without those that git ignores. */
export async function workTreePaths(repo: string): Promise<string[]> {
  const listed = async (...flags: string[]): Promise<Set<string>> => new Set(await gitPaths(repo, "ls-files", flags));
  const deleted = await listed("--deleted");
  return [...(await listed("--cached", "--others", "--exclude-standard"))].filter((path) => !deleted.has(path));
}

/** The file itself need not exist, and its folder may be reached through a link. */
function realPath(path: string): string {
  try {
    return join(realpathSync(dirname(path)), basename(path));
  } catch {
    return path;
  }
}

/** A path as git names it, or null when it is outside the repository. */
export function pathInRepository(repo: string, path: string): string | null {
  const inside = relative(repo, realPath(resolve(path)));
  return inside.startsWith("../") ? null : inside;
}

export function mustRead<T>(file: string, { value, findings }: Reading<T>): T {
  if (value !== null) return value;
  throw new UsageError(
    errorsIn(findings)
      .map((finding) => describeFinding({ ...finding, file }))
      .join("\n"),
  );
}

export async function textAt(repo: string, commit: string, path: string): Promise<string | null> {
  const [bytes] = await readBlobs(repo, [`${commit}:${path}`]);
  return bytes ? mustRead(path, decodeText(bytes)) : null;
}
