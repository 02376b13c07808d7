import { BRIEFS_DIR } from "../documents/paths.ts";
import { git } from "../system/git.ts";

/** The diff of a range for an agent to read, without the feature's own documents. */
export function codeDiff(repo: string, range: string): Promise<string> {
  const args = ["diff", "--no-ext-diff", "--no-textconv", "--no-color", range, "--", ".", `:!${BRIEFS_DIR}`];
  return git(repo, args, { env: { GIT_LITERAL_PATHSPECS: "0" } });
}
