import { isUtf8 } from "node:buffer";
import * as z from "zod";
import type { Change, FileMode } from "../change/change.ts";
import { SUBMODULE } from "../change/change.ts";
import { type Bundle, StaleHead, sendAlone } from "./bundle.ts";
import type { Repository } from "./client.ts";
import { asRefusal } from "./errors.ts";

type Files = Change["files"];
type TreeEntry = { path: string; mode: FileMode; type: "blob" | "commit"; sha?: string | null; content?: string };

/** Text up to this size goes inside the tree request, which saves a write for each file. */
const INLINE_BYTES = 200_000;

export function textFiles(files: { path: string; text: string }[]): Files {
  return files.map(({ path, text }) => ({ path, mode: "100644", content: Buffer.from(text).toString("base64") }));
}

async function treeEntry({ octokit, names }: Repository, { path, mode, content }: Files[number]): Promise<TreeEntry> {
  const type = mode === SUBMODULE ? "commit" : "blob";
  if (content === null) return { path, mode, type, sha: null };
  const bytes = Buffer.from(content, "base64");
  if (type === "commit") return { path, mode, type, sha: bytes.toString() };
  const isPlainText = bytes.length > 0 && bytes.length <= INLINE_BYTES && isUtf8(bytes) && !bytes.includes(0);
  if (isPlainText) return { path, mode, type, content: bytes.toString() };
  const blob = await octokit.rest.git.createBlob({ ...names, content, encoding: "base64" });
  return { path, mode, type, sha: blob.data.sha };
}

/** A commit of `files` on the tree of `base`, which no branch holds yet. It names no author, so GitHub signs it. */
export async function createCommit(
  repository: Repository,
  { base, parents, message, files }: { base: string | null; parents: string[]; message: string; files: Files },
): Promise<string> {
  const { octokit, names } = repository;
  const entries: TreeEntry[] = [];
  for (const file of files) entries.push(await treeEntry(repository, file));
  const below = base === null ? null : await octokit.rest.git.getCommit({ ...names, commit_sha: base });
  const tree = await octokit.rest.git.createTree({ ...names, base_tree: below?.data.tree.sha, tree: entries });
  return (await octokit.rest.git.createCommit({ ...names, message, tree: tree.data.sha, parents })).data.sha;
}

/** False when the branch exists already. */
export async function createBranch({ octokit, names }: Repository, branch: string, sha: string): Promise<boolean> {
  try {
    await octokit.rest.git.createRef({ ...names, ref: `refs/heads/${branch}`, sha });
    return true;
  } catch (error) {
    if (/already exists/i.test(asRefusal(error)?.message ?? "")) return false;
    throw error;
  }
}

/** Never forced, so nobody's commits are overwritten. False when the branch has moved on or is gone. */
export async function fastForward({ octokit, names }: Repository, branch: string, sha: string): Promise<boolean> {
  try {
    await octokit.rest.git.updateRef({ ...names, ref: `heads/${branch}`, sha, force: false });
    return true;
  } catch (error) {
    if (/not a fast.forward|does not exist/i.test(asRefusal(error)?.message ?? "")) return false;
    throw error;
  }
}

interface NextCommit {
  branch: string;
  expectedHead: string;
  headline: string;
  body: string;
  /** Plain files only: a commit in one request knows no modes. */
  files: Files;
  /** The repository's id, when the branch may first have to be made at `expectedHead`. */
  createIn?: string;
  /** Adds writes to the commit's request. They are made even if the commit fails. */
  alongside?: (bundle: Bundle) => void;
}

function stageCommit({ names }: Repository, commit: NextCommit, bundle: Bundle): () => string {
  const { branch, expectedHead, createIn, headline, body, files } = commit;
  // Its reply is not needed: the commit's says whether the branch is there, and where.
  if (createIn) bundle.add("createRef", { repositoryId: createIn, name: `refs/heads/${branch}`, oid: expectedHead });
  const input = {
    branch: { repositoryNameWithOwner: `${names.owner}/${names.repo}`, branchName: branch },
    expectedHeadOid: expectedHead,
    message: { headline, body },
    fileChanges: {
      additions: files.flatMap(({ path, content }) => (content === null ? [] : { path, contents: content })),
      deletions: files.flatMap(({ path, content }) => (content === null ? { path } : [])),
    },
  };
  const reply = bundle.add("createCommitOnBranch", input, "commit { oid }");
  commit.alongside?.(bundle);
  return () => z.object({ commit: z.object({ oid: z.string() }) }).parse(reply()).commit.oid;
}

/** One signed commit on a branch. Throws `StaleHead` when the branch has moved on from `expectedHead`. */
export async function commitFiles(repository: Repository, commit: NextCommit): Promise<string> {
  try {
    return await sendAlone(repository, (bundle) => stageCommit(repository, commit, bundle));
  } catch (error) {
    // GitHub documents neither the size limit of that request nor its error, so any refusal takes the long way.
    if (!asRefusal(error)) throw error;
  }
  const { branch, expectedHead: base, headline, body, files } = commit;
  if (commit.createIn) await createBranch(repository, branch, base);
  const sha = await createCommit(repository, { base, parents: [base], message: `${headline}\n\n${body}`, files });
  if (!(await fastForward(repository, branch, sha))) throw new StaleHead(`${branch} is no longer at ${base}.`);
  return sha;
}
