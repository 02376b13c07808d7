import { scriptsIn } from "../documents/package-json.ts";
import { git, readBlobs } from "../system/git.ts";
import { textOf } from "./source/lines.ts";

/** What a commit holds, beyond the files that a change touches. */
export interface Repository {
  /** Null for a path that is not there, or that leaves the repository. */
  read: (path: string) => Promise<Buffer | null>;
  /** The files that hold any of these texts. */
  search: (texts: string[]) => Promise<string[]>;
}

export function repositoryAt(repo: string, commit: string): Repository {
  return {
    read: async (path) =>
      /^\.\.?\/|^\/|\n/.test(path) ? null : ((await readBlobs(repo, [`${commit}:${path}`]))[0] ?? null),
    search: async (texts) => {
      const patterns = texts.flatMap((text) => ["-e", text]);
      // Git's exit status is 1 when it finds nothing.
      const found = await git(repo, ["grep", "-lFz", ...patterns, commit]).catch(() => "");
      return found.split("\0").flatMap((name) => name.slice(commit.length + 1) || []);
    },
  };
}

/** The scripts of the root package.json. */
export async function scriptsAt(repo: string, commit: string): Promise<Map<string, string>> {
  return scriptsIn(textOf(await repositoryAt(repo, commit).read("package.json")));
}
