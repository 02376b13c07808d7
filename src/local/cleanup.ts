import { featureBranch } from "../documents/paths.ts";
import { KEPT, type Leftover } from "../host/leftover.ts";
import { baseHead, isMerged } from "./base.ts";
import { Branches, HIDDEN_REFS } from "./branches.ts";
import { liveDriver } from "./lock.ts";
import type { Project } from "./project.ts";
import { readStored } from "./store.ts";
import { ThreadStore, threadNumbers } from "./thread.ts";

interface Choices {
  unmerged: boolean;
  dryRun: boolean;
}

async function cleanFeature(project: Project, issue: number, { unmerged, dryRun }: Choices): Promise<Leftover[]> {
  const thread = new ThreadStore(project, issue).read();
  const { state } = readStored(project, issue);
  const isDone = state.phase === "done" || (await isMerged(project, state));
  const isUnderWay = !(isDone || state.phase === "cancelled") || liveDriver(thread) !== null;
  const base = await baseHead(project, thread);

  async function reasonToKeep(branches: Branches, branch: string, sha: string): Promise<string | null> {
    if (isUnderWay) return KEPT.underWay;
    if (await branches.isCheckedOut(branch)) return "it is checked out";
    // After a squash or a rebase, the base holds the verified commit's work and not the commit.
    const isOnBase = (isDone && sha === state.verification?.head) || (await branches.contains(base, sha));
    return isOnBase || unmerged ? null : KEPT.unmerged;
  }

  const leftovers: Leftover[] = [];
  for (const noCommit of [false, true]) {
    const branches = new Branches(project.root, { noCommit });
    for (const [branch, sha] of await branches.heads()) {
      // A branch with the same number and another name is that of an unrelated issue on GitHub.
      if (branch.split("--")[0] !== featureBranch(state.feature)) continue;
      const kept = await reasonToKeep(branches, branch, sha);
      if (kept === null && !dryRun) await branches.remove(branch);
      leftovers.push({ branch: noCommit ? HIDDEN_REFS + branch : branch, sha, kept });
    }
  }
  return leftovers;
}

/** Deletes the branches of local features that have ended, and lists those that stay too. */
export async function cleanLocally(project: Project, choices: Choices): Promise<Leftover[]> {
  const leftovers: Leftover[] = [];
  for (const issue of threadNumbers(project)) leftovers.push(...(await cleanFeature(project, issue, choices)));
  return leftovers;
}
