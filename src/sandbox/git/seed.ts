import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { git as runGit } from "../../system/git.ts";
import { now, OWNER } from "../world.ts";
import { readCommit, writeCommit } from "./commits.ts";
import { Repository } from "./repository.ts";
import { type Edit, editTree, FILE_MODE } from "./trees.ts";

export interface Seed {
  /** The default is the current branch of `source`, or `main`. */
  defaultBranch?: string;
  /** A local git repository. Its committed HEAD, tags and large files are copied, and it is only ever read. */
  source?: string;
  /** Committed on top of `source`, or as the first commit. */
  files?: Record<string, string | Buffer>;
  /** Local folders to commit too, by their path in the repository, whatever .gitignore says. */
  copyDirs?: Record<string, string>;
}

// Everything stays on this machine, where compressing costs more than it saves.
const CONFIG = `[core]
compression = 0
[pack]
window = 0
[uploadpack]
allowAnySHA1InWant = true
allowFilter = true
`;

async function importSource(git: Repository, source: string): Promise<{ head: string; branch: string }> {
  const facts = await runGit(source, ["rev-parse", "--absolute-git-dir", "HEAD", "--symbolic-full-name", "HEAD"]).catch(
    () => {
      throw new Error(`${source} is not a git repository with at least one commit.`);
    },
  );
  const [gitDir = "", head = "", ref = ""] = facts.split("\n");
  const wanted = ["HEAD:refs/source", "refs/tags/*:refs/tags/*"];
  await runGit(git.dir, ["fetch", "--quiet", "--keep", "--no-tags", "--update-shallow", gitDir, ...wanted]);
  git.setRef("refs/source", null);
  const largeFiles = join(gitDir, "lfs/objects");
  if (existsSync(largeFiles)) cpSync(largeFiles, join(git.dir, "lfs/objects"), { recursive: true });
  const tags = await runGit(git.dir, ["for-each-ref", "--format=%(refname) %(objectname)", "refs/tags"]);
  for (const [name = "", id = ""] of tags.split("\n").map((line) => line.split(" "))) if (id) git.setRef(name, id);
  for (const line of (await runGit(git.dir, ["rev-list", "--parents", head])).split("\n")) {
    const [sha = "", ...parents] = line.split(" ");
    git.importedParents.set(sha, parents);
  }
  return { head, branch: ref.startsWith("refs/heads/") ? ref.slice("refs/heads/".length) : "main" };
}

function folderEdits(git: Repository, path: string, local: string): Edit[] {
  const stats = statSync(local);
  if (!stats.isDirectory()) {
    return [{ path, mode: stats.mode & 0o100 ? "100755" : FILE_MODE, sha: git.write("blob", readFileSync(local)) }];
  }
  const names = readdirSync(local).filter((name) => name !== ".git");
  return names.flatMap((name) => folderEdits(git, posix.join(path, name), join(local, name)));
}

export async function seedRepository(dir: string, seed: Seed): Promise<{ git: Repository; defaultBranch: string }> {
  await runGit(dir, ["init", "--quiet", "--bare", "--template=", "repository.git"]);
  const git = new Repository(join(dir, "repository.git"));
  appendFileSync(join(git.dir, "config"), CONFIG);
  const source = seed.source === undefined ? undefined : await importSource(git, resolve(seed.source));
  const edits = Object.entries(seed.copyDirs ?? {}).flatMap(([path, local]) => folderEdits(git, path, local));
  for (const [path, content] of Object.entries(seed.files ?? {})) {
    edits.push({ path, mode: FILE_MODE, sha: git.write("blob", Buffer.from(content)) });
  }
  let head = source?.head;
  if (!head || edits.length > 0) {
    const tree = editTree(git, head && readCommit(git, head).tree, edits);
    const author = { name: OWNER, email: `${OWNER}@localhost`, date: now() };
    const parents = head ? [head] : [];
    head = writeCommit(git, { tree, parents, message: "Set up the repository", author, committer: author });
  }
  const defaultBranch = seed.defaultBranch ?? source?.branch ?? "main";
  await runGit(git.dir, ["symbolic-ref", "HEAD", `refs/heads/${defaultBranch}`]);
  git.setRef(`refs/heads/${defaultBranch}`, head);
  return { git, defaultBranch };
}
