import { issueOfBranch } from "../documents/paths.ts";
import type { Phase } from "../engine/state.ts";
import { UnreadableState } from "../host/host.ts";
import { KEPT, type Leftover } from "../host/leftover.ts";
import type { Repository } from "./client.ts";
import { readStored } from "./store.ts";

async function phaseOf(repository: Repository, issue: number): Promise<Phase | null> {
  return readStored(repository, issue).then(
    ({ state }) => state?.phase ?? null,
    (error: unknown) => (error instanceof UnreadableState ? null : Promise.reject(error)),
  );
}

async function reasonToKeep(
  repository: Repository,
  { branch, sha }: Omit<Leftover, "kept">,
  phase: Phase | null,
  unmerged: boolean,
): Promise<string | null> {
  const { octokit, names } = repository;
  if (phase === null) return "its feature's state is missing or unreadable";
  const { data: pulls } = await octokit.rest.pulls.list({ ...names, head: `${names.owner}:${branch}`, state: "all" });
  const hasEnded = phase === "done" || phase === "cancelled";
  if (pulls.some(({ state }) => state === "open")) return "it has an open pull request";
  if (!hasEnded) return KEPT.underWay;
  const isMerged = pulls.some(({ merged_at, head }) => merged_at !== null && head.sha === sha);
  return isMerged || unmerged ? null : KEPT.unmerged;
}

export async function findLeftovers(repository: Repository, unmerged: boolean): Promise<Leftover[]> {
  const { octokit, names } = repository;
  const { data: refs } = await octokit.rest.git.listMatchingRefs({ ...names, ref: "heads/briefwright/" });
  const phases = new Map<number, Phase | null>();
  const leftovers: Leftover[] = [];
  for (const { ref, object } of refs) {
    const [issue, found] = [issueOfBranch(ref), { branch: ref.replace("refs/heads/", ""), sha: object.sha }];
    if (issue === null) continue;
    if (!phases.has(issue)) phases.set(issue, await phaseOf(repository, issue));
    leftovers.push({ ...found, kept: await reasonToKeep(repository, found, phases.get(issue) ?? null, unmerged) });
  }
  return leftovers;
}
