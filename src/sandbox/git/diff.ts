import { addedFiles } from "./added-files.ts";
import { mergeBase, readCommit } from "./commits.ts";
import { NO_COMMIT, type Repository } from "./repository.ts";
import { editTree } from "./trees.ts";

export interface FileChange {
  sha: string;
  filename: string;
  previous_filename?: string;
  status: string;
  additions: number;
  deletions: number;
  patch?: string;
}

const STATUSES: Record<string, string> = { A: "added", D: "removed", M: "modified", R: "renamed", T: "changed" };

/** The hunks of each file. A file that changed its type has two sections under the same heading. */
function hunksByFile(patch: string): string[][] {
  const files = new Map<string, string[]>();
  for (const section of `\n${patch}`.split("\ndiff --git ").slice(1)) {
    const lines = section.replace(/\n$/, "").split("\n");
    const start = lines.findIndex((line) => line.startsWith("@@"));
    const heading = lines[0] ?? "";
    files.set(heading, [...(files.get(heading) ?? []), ...(start < 0 ? [] : lines.slice(start))]);
  }
  return [...files.values()];
}

export function diffByGit(git: Repository, trees: [string, string]): FileChange[] {
  const output = git.run(["diff-tree", "-r", "-z", "-M", "--raw", "--patch", ...trees]).stdout.toString();
  const listEnd = output.indexOf("\0\0");
  const fields = output.slice(0, listEnd).split("\0");
  return hunksByFile(output.slice(listEnd + 2)).map((lines) => {
    const [, , before = "", after = "", code = ""] = (fields.shift() ?? "").split(" ");
    return {
      previous_filename: code.startsWith("R") ? fields.shift() : undefined,
      filename: fields.shift() ?? "",
      sha: after === NO_COMMIT ? before : after,
      status: STATUSES[code.charAt(0)] ?? "changed",
      additions: lines.filter((line) => line.startsWith("+")).length,
      deletions: lines.filter((line) => line.startsWith("-")).length,
      patch: lines.join("\n") || undefined,
    };
  });
}

/** The change from one commit to another; from nothing when `from` is undefined. */
export function diff(git: Repository, from: string | undefined, to: string): FileChange[] {
  const [before, after] = [from ? readCommit(git, from).tree : editTree(git, undefined, []), readCommit(git, to).tree];
  return git.remember(
    `diff ${before} ${after}`,
    () => addedFiles(git, before, after) ?? diffByGit(git, [before, after]),
  );
}

/** What `head` changed since it left `base`. */
export function branchDiff(git: Repository, base: string, head: string): FileChange[] {
  return diff(git, mergeBase(git, base, head), head);
}
