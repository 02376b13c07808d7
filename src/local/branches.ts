import type { Change } from "../change/change.ts";
import { trailer } from "../engine/names.ts";
import { UsageError } from "../system/exit.ts";
import { GitError, git } from "../system/git.ts";
import { changedPaths, commitChange } from "../system/git-change.ts";
import type { Signer } from "./signer.ts";
import type { Thread } from "./thread.ts";

/** Where `--no-commit` keeps its work. No branch list shows these refs, and no ordinary push sends them. */
export const HIDDEN_REFS = "refs/briefwright/uncommitted/";

/** Null for git's exit status 1, which is its "no". Anything else, such as being killed by Ctrl-C, is no answer. */
export async function askGit(repo: string, args: string[]): Promise<string | null> {
  try {
    return await git(repo, args);
  } catch (error) {
    if (error instanceof GitError && error.exitCode === 1) return null;
    throw error;
  }
}

/** Branches of the person's repository, changed without a work tree or an index. */
export class Branches {
  private readonly prefix: string;

  constructor(
    private readonly repo: string,
    { noCommit }: Pick<Thread, "noCommit">,
    /** Asked for each commit. */
    private readonly signer: () => Promise<Signer | null> = async () => null,
  ) {
    this.prefix = noCommit ? HIDDEN_REFS : "refs/heads/";
  }

  private async list(ref: string): Promise<{ name: string; head: string; usedIn: string }[]> {
    const format = "--format=%(refname)%00%(objectname)%00%(worktreepath)";
    const rows = (await git(this.repo, ["for-each-ref", format, ref])).split("\n").filter(Boolean);
    return rows.map((row) => {
      const [name = "", head = "", usedIn = ""] = row.split("\0");
      return { name: name.slice(this.prefix.length), head, usedIn };
    });
  }

  private async find(branch: string): Promise<{ head: string; usedIn: string } | undefined> {
    return (await this.list(this.prefix + branch)).find(({ name }) => name === branch);
  }

  /** Ours, by name. */
  async heads(): Promise<Map<string, string>> {
    return new Map((await this.list(`${this.prefix}briefwright/`)).map(({ name, head }) => [name, head]));
  }

  async head(branch: string): Promise<string | null> {
    return (await this.find(branch))?.head ?? null;
  }

  async isCheckedOut(branch: string): Promise<boolean> {
    return Boolean((await this.find(branch))?.usedIn);
  }

  /** Moving a branch that is checked out would make the person's files look changed. */
  async mustBeFree(branch: string): Promise<void> {
    const usedIn = (await this.find(branch))?.usedIn;
    if (!usedIn) return;
    throw new UsageError(
      `${branch} is checked out in ${usedIn}, and a checked-out branch is never moved. Run "git switch --detach" there, or switch to another branch, and then run this again.`,
    );
  }

  /** Compare-and-swap: false unless the branch is at `from`, where null is no branch. */
  async move(branch: string, from: string | null, to: string): Promise<boolean> {
    await this.mustBeFree(branch);
    try {
      await git(this.repo, ["update-ref", "-m", "briefwright", this.prefix + branch, to, from ?? ""]);
      return true;
    } catch (error) {
      const now = await this.head(branch);
      if (now === from) throw error;
      return now === to;
    }
  }

  async remove(branch: string): Promise<void> {
    const found = await this.find(branch);
    if (found && !found.usedIn) await git(this.repo, ["update-ref", "-d", this.prefix + branch, found.head]);
  }

  /** The commit that an earlier try of this effect made. */
  async madeBy(head: string, effect: { id: string; resumed?: boolean }): Promise<string | null> {
    if (!effect.resumed) return null;
    const log = await git(this.repo, ["rev-list", "--max-count=30", "--format=%B%x00", head, "--"]);
    const entry = log.split("\0").find((text) => text.split("\n").includes(trailer(effect.id)));
    return /commit (\w+)/.exec(entry ?? "")?.[1] ?? null;
  }

  async contains(head: string, commit: string): Promise<boolean> {
    return (await askGit(this.repo, ["merge-base", "--is-ancestor", commit, head])) !== null;
  }

  /** The paths that a branch has changed since it left `base`. */
  async changedSince(branch: string, base: string): Promise<string[]> {
    return changedPaths(this.repo, `${base}...${(await this.head(branch)) ?? base}`);
  }

  async treeOf(change: Change): Promise<string> {
    return `${await commitChange(this.repo, change)}^{tree}`;
  }

  /** Null for a conflict. */
  async mergedTree(first: string, second: string): Promise<string | null> {
    return askGit(this.repo, ["merge-tree", "--write-tree", "--no-messages", first, second]);
  }

  async commit(tree: string, parents: string[], title: string, effectId: string): Promise<string> {
    const signer = await this.signer();
    const input = `${title}\n\n${trailer(effectId)}\n${signer ? `Signed-off-by: ${signer.name} <${signer.email}>\n` : ""}`;
    const env = signer ? { GIT_AUTHOR_NAME: signer.name, GIT_AUTHOR_EMAIL: signer.email } : {};
    return git(this.repo, ["commit-tree", tree, ...parents.flatMap((parent) => ["-p", parent])], { input, env });
  }

  /** Puts `commit` on a branch, as a merge or as one plain commit. Null for a conflict, or without the branch. */
  async merge(
    branch: string,
    commit: string,
    how: { title: string; squash: boolean; effect: { id: string; resumed?: boolean } },
  ): Promise<string | null> {
    for (;;) {
      const head = await this.head(branch);
      if (head === null) return null;
      const made = await this.madeBy(head, how.effect);
      if (made || (await this.contains(head, commit))) return made ?? head;
      const tree = await this.mergedTree(head, commit);
      if (tree === null) return null;
      const sha = await this.commit(tree, how.squash ? [head] : [head, commit], how.title, how.effect.id);
      if (await this.move(branch, head, sha)) return sha;
    }
  }
}
