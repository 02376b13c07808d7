import { documentPath } from "../documents/paths.ts";
import type { LedgerEntry } from "../engine/ledger.ts";
import { isOpen, type State } from "../engine/state.ts";
import { UsageError } from "../system/exit.ts";
import { readBlobs } from "../system/git.ts";
import { askGit, Branches } from "./branches.ts";
import type { Project } from "./project.ts";
import { readLedger, readStored } from "./store.ts";
import { type Thread, ThreadStore } from "./thread.ts";

/** What a new feature starts from: the last commit of whatever is checked out. */
export async function currentBase({ root }: Project): Promise<Thread["base"]> {
  const commit = await askGit(root, ["rev-parse", "--quiet", "--verify", "HEAD^{commit}"]);
  if (commit === null) throw new UsageError("This repository has no commit to build on. Make a first commit.");
  if (commit.length !== 40) throw new UsageError("This repository uses SHA-256, and only SHA-1 is supported.");
  const ref = await askGit(root, ["symbolic-ref", "--quiet", "HEAD"]);
  return { branch: ref?.replace(/^refs\/heads\//, "") ?? null, commit };
}

export async function baseHead({ root }: Project, { base }: Thread): Promise<string> {
  return (base.branch && (await new Branches(root, { noCommit: false }).head(base.branch))) ?? base.commit;
}

/**
 * Whether the verified feature is on its base branch. Its summary names the verified commit, and survives a squash or
 * a rebase. Merging earlier than that only takes some of the work, and ends nothing.
 */
export async function isMerged(project: Project, state: State): Promise<boolean> {
  if (state.phase !== "ready" || !state.verification) return false;
  const base = await baseHead(project, new ThreadStore(project, state.issue).read());
  const path = documentPath(state.feature, "summary");
  const [verified, merged] = await readBlobs(project.root, [`${state.verification.head}:${path}`, `${base}:${path}`]);
  return Boolean(verified && merged?.equals(verified));
}

/** A merge wakes nobody, so the ledger calls a feature ready until the next command about it. */
export async function openFeatures(project: Project): Promise<LedgerEntry[]> {
  const open = readLedger(project).features.filter(({ phase }) => isOpen(phase));
  const found: LedgerEntry[] = [];
  for (const entry of open) {
    if (entry.phase !== "ready" || !(await isMerged(project, readStored(project, entry.issue).state)))
      found.push(entry);
  }
  return found;
}
